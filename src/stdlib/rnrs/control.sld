;; As much of R6RS's (rnrs control) as R7RS and the textbook names cover.
(define-library (rnrs control)
  (import (brack primitives) (brack syntax))
  (export case-lambda do unless when))
