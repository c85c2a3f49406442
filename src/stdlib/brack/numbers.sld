;; The numeric procedures that return two values, and those that are another's name.
(define-library (brack numbers)
  (import (brack primitives))
  (export floor/ truncate/ exact-integer-sqrt
          (rename modulo floor-remainder)
          (rename quotient truncate-quotient)
          (rename remainder truncate-remainder)
          (rename inexact exact->inexact)
          (rename exact inexact->exact))
  (begin
    (define (floor/ n d)
      (values (floor-quotient n d) (modulo n d)))

    (define (truncate/ n d)
      (values (quotient n d) (remainder n d)))

    (define (exact-integer-sqrt n)
      (define root (%integer-sqrt n))
      (values root (- n (* root root))))))
