;; As much of R6RS's (rnrs mutable-strings) as R7RS and the textbook names cover.
(define-library (rnrs mutable-strings)
  (import (brack primitives))
  (export string-fill! string-set!))
