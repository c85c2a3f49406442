;; R6RS's (rnrs eval). It can be imported, but a use of its procedures is an error at translation.
(define-library (rnrs eval)
  (import (brack primitives))
  (export environment eval))
