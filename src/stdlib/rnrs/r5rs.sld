;; As much of R6RS's (rnrs r5rs) as R7RS and the textbook names cover.
(define-library (rnrs r5rs)
  (import (brack primitives) (brack numbers) (brack promises))
  (export delay exact->inexact force inexact->exact modulo null-environment quotient remainder
          scheme-report-environment))
