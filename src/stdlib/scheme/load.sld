;; R7RS's (scheme load). It can be imported, but a use of its procedures is an error at translation.
(define-library (scheme load)
  (import (brack primitives))
  (export load))
