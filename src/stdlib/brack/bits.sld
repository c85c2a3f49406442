;; The operations on two's complement integers that SRFI 151 is written with.
(define-library (brack bits)
  (import (brack primitives) (brack syntax) (brack arguments))
  (export bitwise-and bitwise-ior bitwise-xor arithmetic-shift bit-count integer-length)
  (begin
    (define (check-integer who n) (check-argument who exact-integer? "an exact integer" n))

    (define (common a b)
      (cond ((or (= a 0) (= b -1)) a)
            ((or (= b 0) (= a -1)) b)
            (else (+ (* 2 (common (floor-quotient a 2) (floor-quotient b 2)))
                     (* (modulo a 2) (modulo b 2))))))

    (define (combine who f sum operands)
      (cond ((null? operands) sum)
            (else (check-integer who (car operands))
                  (combine who f (f sum (car operands)) (cdr operands)))))

    (define (bitwise-and . operands) (combine 'bitwise-and common -1 operands))

    (define (bitwise-ior . operands)
      (combine 'bitwise-ior (lambda (a b) (- (+ a b) (common a b))) 0 operands))

    (define (bitwise-xor . operands)
      (combine 'bitwise-xor (lambda (a b) (- (+ a b) (* 2 (common a b)))) 0 operands))

    (define (arithmetic-shift n count)
      (check-integer 'arithmetic-shift n)
      (check-integer 'arithmetic-shift count)
      (if (< count 0) (floor-quotient n (expt 2 (- count))) (* n (expt 2 count))))

    (define (sum-over-bits who weight n)
      (check-integer who n)
      (do ((rest (if (< n 0) (- -1 n) n) (quotient rest 2))
           (sum 0 (+ sum (weight (modulo rest 2)))))
          ((= rest 0) sum)))

    (define (bit-count n) (sum-over-bits 'bit-count (lambda (bit) bit) n))

    (define (integer-length n) (sum-over-bits 'integer-length (lambda (bit) 1) n))))
