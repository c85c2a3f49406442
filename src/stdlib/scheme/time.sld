;; R7RS's (scheme time).
(define-library (scheme time)
  (import (brack primitives) (brack system))
  (export current-jiffy current-second jiffies-per-second))
