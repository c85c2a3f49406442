;; R6RS's division of real numbers. The remainder `mod` is never negative, and `mod0` is the one
;; nearest to zero.
(define-library (brack division)
  (import (brack primitives) (brack syntax))
  (export div mod div-and-mod div0 mod0 div0-and-mod0)
  (begin
    (define (check-operands who x y)
      (unless (and (real? x) (finite? x)) (%wrong-type who "a finite real number" x))
      (unless (real? y) (%wrong-type who "a real number" y))
      (when (zero? y) (error who "division by zero")))

    (define (whole-times who x y)
      (cond ((and (exact-integer? x) (exact-integer? y) (> y 0)) (floor-quotient x y))
            (else (check-operands who x y)
                  (if (> y 0) (floor (/ x y)) (ceiling (/ x y))))))

    (define (nearest-times who x y)
      (let ((times (whole-times who x y)))
        (cond ((< (* 2 (- x (* times y))) (abs y)) times)
              ((> y 0) (+ times 1))
              (else (- times 1)))))

    (define (div x y) (whole-times 'div x y))

    (define (mod x y)
      (if (and (integer? x) (integer? y) (not (zero? y)))
          (modulo x (abs y))
          (- x (* (whole-times 'mod x y) y))))

    (define (div-and-mod x y) (values (whole-times 'div-and-mod x y) (mod x y)))

    (define (div0 x y) (nearest-times 'div0 x y))

    (define (mod0 x y) (- x (* (nearest-times 'mod0 x y) y)))

    (define (div0-and-mod0 x y) (values (nearest-times 'div0-and-mod0 x y) (mod0 x y)))))
