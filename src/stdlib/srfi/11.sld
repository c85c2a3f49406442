;; SRFI 11: binding several values, as in R7RS.
(define-library (srfi 11)
  (import (brack syntax))
  (export let-values let*-values))
