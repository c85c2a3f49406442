;; Arithmetic on integers of either sign and any size, and calls with more than two operands.
(import (scheme base) (scheme write) (srfi 151))

(define (show . items) (write items) (newline))
(define-syntax failure
  (syntax-rules () ((_ expression) (guard (fault (#t 'failed)) expression))))

(define numbers (list 0 1 -1 7 -7 -8 2305843009213693951 -2305843009213693952 -36893488147419103233))

(for-each (lambda (a)
            (show (* a a) (square a) (* a 3) (* -3 a) (odd? a) (even? a) (bitwise-and a 255)
                  (quotient a 4) (remainder a 4) (floor-quotient a 4) (modulo a 4)
                  (arithmetic-shift a 2) (arithmetic-shift a -2))
            (show (map (lambda (places) (arithmetic-shift a places)) '(0 1 -1 60 -60 61 -61))))
          numbers)

(for-each (lambda (a)
            (for-each (lambda (b)
                        (show (* a b) (* (abs a) b) (quotient a b) (remainder a b) (floor-quotient a b) (modulo a b)
                              (bitwise-and a b) (bitwise-ior a b) (bitwise-xor a b)))
                      '(1 -1 7 -2 -36893488147419103233)))
          numbers)

(for-each (lambda (b)
            (show (< 1 b 3) (<= 1 b b 3) (= b 2 2) (> 3 b 1 0) (min 5 b 3) (max 0 b 2) (/ 12 b 2)
                  (apply min (list 5 b 3)) (apply max (list b)) (apply max (list 0 b 2))))
          '(1 2 3 4 2.5 5/2))
(for-each (lambda (n) (show (gcd 12 n 18) (lcm 2 n 3) (bitwise-and 7 n 14) (bitwise-ior 1 n 8) (bitwise-xor 1 n 8)))
          '(0 4 -9))
(show (map (lambda (c) (char<=? #\a c #\z)) '(#\A #\a #\z #\{))
      (map (lambda (s) (string<? "a" s "c")) '("a" "b" "c")))

;; Each operand is evaluated, and checked, even after the answer is known.
(define evaluated 0)
(define (counted x) (set! evaluated (+ evaluated 1)) x)
(show (< (counted 2) (counted 1) (counted 3)))
(show evaluated
      (failure (< 2 1 (counted 'three)))
      (failure (char<? #\b #\a (counted 3)))
      (failure (max 1 2 (counted 'three)))
      (failure (apply min (list (counted 'one)))))
