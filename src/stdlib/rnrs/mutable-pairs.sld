;; As much of R6RS's (rnrs mutable-pairs) as R7RS and the textbook names cover.
(define-library (rnrs mutable-pairs)
  (import (brack primitives))
  (export set-car! set-cdr!))
