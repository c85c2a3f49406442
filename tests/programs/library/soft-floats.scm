;; Has no inexact literal and never calls `inexact`, so on CakeML it computes in software.
(import (scheme base) (only (scheme inexact) sqrt) (scheme read) (scheme write))

;; Very large and small numbers are shown by a digest, as Schemes differ in how they write exponents.
(define (show x)
  (write (cond ((not (rational? x)) x)
               ((or (zero? x) (< 1/1000 (abs x) 1000000)) x)
               (else (modulo (+ (numerator (exact x)) (denominator (exact x))) 1000000007))))
  (write-char #\space))

(do ((x (read) (read)))
    ((eof-object? x))
  (let ((y (read)))
    (for-each show (list (+ x y) (- x y) (* x y) (/ x y) (round x) (sqrt (abs x)) (expt (abs x) y)))
    (write (list (< x y) (= x y) (>= x y) (eqv? x y)))
    (newline)))
