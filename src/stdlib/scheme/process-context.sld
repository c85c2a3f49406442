;; R7RS's (scheme process-context).
(define-library (scheme process-context)
  (import (except (brack primitives) call/cc) (brack control) (brack system))
  (export command-line emergency-exit exit get-environment-variable get-environment-variables))
