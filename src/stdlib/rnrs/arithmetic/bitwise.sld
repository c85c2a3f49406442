;; R6RS's bitwise operations: those of SRFI 151, with other names and orders of arguments.
(define-library (rnrs arithmetic bitwise)
  (import (brack primitives) (brack syntax) (brack arguments) (srfi 151))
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

    (define (bitwise-rotate-bit-field n start end count) (bit-field-rotate n count start end))

    (define bitwise-length integer-length)
    (define bitwise-first-bit-set first-set-bit)
    (define bitwise-bit-field bit-field)
    (define bitwise-arithmetic-shift arithmetic-shift)
    (define bitwise-reverse-bit-field bit-field-reverse))
  (export bitwise-not bitwise-and bitwise-ior bitwise-xor bitwise-if bitwise-bit-count
          bitwise-length bitwise-first-bit-set
          bitwise-bit-set? bitwise-copy-bit bitwise-bit-field bitwise-copy-bit-field
          bitwise-arithmetic-shift
          bitwise-arithmetic-shift-left bitwise-arithmetic-shift-right
          bitwise-rotate-bit-field bitwise-reverse-bit-field))
