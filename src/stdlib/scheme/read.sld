;; R7RS's (scheme read).
(define-library (scheme read)
  (import (brack primitives))
  (export read))
