;; R6RS's bitwise operations: those of SRFI 151, with other names and orders of arguments.
(define-library (rnrs arithmetic bitwise)
  (import (brack primitives) (brack syntax) (brack arguments) (srfi 151))
  (export bitwise-not bitwise-and bitwise-ior bitwise-xor bitwise-if bitwise-bit-count
          (rename integer-length bitwise-length) (rename first-set-bit bitwise-first-bit-set)
          bitwise-bit-set? bitwise-copy-bit (rename bit-field bitwise-bit-field) bitwise-copy-bit-field
          (rename arithmetic-shift bitwise-arithmetic-shift)
          bitwise-arithmetic-shift-left bitwise-arithmetic-shift-right
          bitwise-rotate-bit-field (rename bit-field-reverse bitwise-reverse-bit-field))
  (begin
    (define (bitwise-bit-count n)
      (let ((count (bit-count n)))
        (if (< n 0) (bitwise-not count) count)))

    (define (bitwise-bit-set? n index) (bit-set? index n))

    (define (bitwise-copy-bit n index bit)
      (unless (or (eqv? bit 0) (eqv? bit 1))
        (%wrong-type 'bitwise-copy-bit "0 or 1" bit))
      (copy-bit index n (= bit 1)))

    (define (bitwise-copy-bit-field n start end source) (bit-field-replace n source start end))

    (define (bitwise-arithmetic-shift-left n count)
      (check-count 'bitwise-arithmetic-shift-left count)
      (arithmetic-shift n count))

    (define (bitwise-arithmetic-shift-right n count)
      (check-count 'bitwise-arithmetic-shift-right count)
      (arithmetic-shift n (- count)))

    (define (bitwise-rotate-bit-field n start end count) (bit-field-rotate n count start end))))
