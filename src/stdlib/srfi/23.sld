;; SRFI 23: error, as in R7RS.
(define-library (srfi 23)
  (import (brack primitives))
  (export error))
