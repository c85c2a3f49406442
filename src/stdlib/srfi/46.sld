;; SRFI 46: the ellipsis of syntax-rules, and patterns after it, as in R7RS.
(define-library (srfi 46)
  (import (brack primitives))
  (export syntax-rules))
