;; R7RS's (scheme inexact).
(define-library (scheme inexact)
  (import (brack primitives))
  (export acos asin atan cos exp finite? infinite? log nan? sin sqrt tan))
