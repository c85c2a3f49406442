;; R6RS's (rnrs eval). The expander finds its procedures in (brack eval).
(define-library (rnrs eval)
  (import (brack primitives))
  (export environment eval))
