;; R7RS's (scheme lazy).
(define-library (scheme lazy)
  (import (brack promises))
  (export delay delay-force force make-promise promise?))
