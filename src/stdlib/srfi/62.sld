;; SRFI 62: datum comments. The reader always takes them, so there is nothing to export.
(define-library (srfi 62)
  (import (brack primitives))
  (export))
