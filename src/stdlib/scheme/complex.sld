;; R7RS's (scheme complex).
(define-library (scheme complex)
  (import (brack primitives))
  (export angle imag-part magnitude make-polar make-rectangular real-part))
