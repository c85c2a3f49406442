;; SRFI 39: parameters, as in R7RS.
(define-library (srfi 39)
  (import (brack control))
  (export make-parameter parameterize))
