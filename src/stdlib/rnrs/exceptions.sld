;; As much of R6RS's (rnrs exceptions) as R7RS and the textbook names cover.
(define-library (rnrs exceptions)
  (import (except (brack primitives) call/cc) (brack control))
  (export => else guard raise raise-continuable with-exception-handler))
