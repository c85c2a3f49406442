;; R7RS's (scheme eval). The expander finds its procedures in (brack eval).
(define-library (scheme eval)
  (import (brack primitives))
  (export environment eval))
