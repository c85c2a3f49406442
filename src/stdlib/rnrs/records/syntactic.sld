;; As much of R6RS's (rnrs records syntactic) as R7RS and the textbook names cover.
(define-library (rnrs records syntactic)
  (import (brack syntax))
  (export define-record-type))
