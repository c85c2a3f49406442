;; R7RS's (scheme case-lambda).
(define-library (scheme case-lambda)
  (import (brack primitives))
  (export case-lambda))
