;; SRFI 30: nested comments. The reader always takes them, so there is nothing to export.
(define-library (srfi 30)
  (import (brack primitives))
  (export))
