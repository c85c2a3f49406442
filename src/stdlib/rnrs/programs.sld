;; As much of R6RS's (rnrs programs) as R7RS and the textbook names cover.
(define-library (rnrs programs)
  (import (except (brack primitives) call/cc) (brack control))
  (export command-line exit))
