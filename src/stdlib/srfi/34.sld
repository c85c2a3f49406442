;; SRFI 34: exceptions, as in R7RS.
(define-library (srfi 34)
  (import (only (brack primitives) raise) (brack control))
  (export with-exception-handler guard raise))
