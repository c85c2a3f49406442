;; R7RS's (scheme load). The expander finds its procedures in (brack eval).
(define-library (scheme load)
  (import (brack primitives))
  (export load))
