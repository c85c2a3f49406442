;; R7RS's (scheme repl). The expander finds its procedures in (brack eval).
(define-library (scheme repl)
  (import (brack primitives))
  (export interaction-environment))
