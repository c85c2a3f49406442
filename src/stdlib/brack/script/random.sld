;; random, as in SICP. It draws from the default source of SRFI 27, so each run gets the same numbers.
(define-library (brack script random)
  (import (brack primitives) (brack syntax) (only (srfi 27) random-integer random-real))
  (export random)
  (begin
    (define steps 9007199254740992)

    ;; The result is inexact only because the limit is, so (random 6) needs no floating point.
    (define (below limit)
      (cond ((not (and (rational? limit) (> limit 0))) (%wrong-type 'random "a positive number" limit))
            ((exact-integer? limit) (random-integer limit))
            (else (* limit (/ (random-integer steps) steps)))))

    (define random
      (case-lambda
        ((limit) (below limit))
        (() (random-real))))))
