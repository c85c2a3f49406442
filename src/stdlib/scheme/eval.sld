;; R7RS's (scheme eval). It can be imported, but a use of its procedures is an error at translation.
(define-library (scheme eval)
  (import (brack primitives))
  (export environment eval))
