;; As much of R6RS's (rnrs lists) as R7RS and the textbook names cover.
(define-library (rnrs lists)
  (import (brack lists) (brack textbook))
  (export assoc assq assv filter fold-left fold-right member memq memv))
