;; SRFI 157: continuation marks.
(define-library (srfi 157)
  (import (brack marks))
  (export call-with-immediate-continuation-mark continuation-mark-set->list
          continuation-mark-set->list* continuation-mark-set-first continuation-marks?
          current-continuation-marks with-continuation-mark))
