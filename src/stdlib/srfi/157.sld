;; SRFI 157: continuation marks.
(define-library (srfi 157)
  (import (brack marks))
  (export with-continuation-mark current-continuation-marks continuation-marks?
          continuation-mark-set->list continuation-mark-set->list* continuation-mark-set-first
          call-with-immediate-continuation-mark))
