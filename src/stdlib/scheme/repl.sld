;; R7RS's (scheme repl). It can be imported, but a use of its procedures is an error at translation.
(define-library (scheme repl)
  (import (brack primitives))
  (export interaction-environment))
