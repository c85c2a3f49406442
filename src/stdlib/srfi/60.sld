;; SRFI 60: integers as bits. It is mostly SRFI 151 under older names.
(define-library (srfi 60)
  (import (brack primitives) (brack syntax) (brack arguments) (brack lists) (srfi 151))
  (export bitwise-and bitwise-ior bitwise-xor bitwise-not bitwise-if
          (rename bitwise-and logand) (rename bitwise-ior logior) (rename bitwise-xor logxor)
          (rename bitwise-not lognot) (rename bitwise-if bitwise-merge)
          (rename any-bit-set? logtest) (rename any-bit-set? any-bits-set?)
          bit-count (rename bit-count logcount) integer-length
          first-set-bit (rename first-set-bit log2-binary-factors)
          bit-set? (rename bit-set? logbit?) copy-bit
          bit-field (rename bit-field-replace copy-bit-field)
          arithmetic-shift (rename arithmetic-shift ash)
          rotate-bit-field reverse-bit-field
          integer->list list->integer booleans->integer)
  (begin
    ;; A field that ends before it starts is empty.
    (define (rotate-bit-field n count start end) (bit-field-rotate n count start (max start end)))

    (define (reverse-bit-field n start end) (bit-field-reverse n start (max start end)))

    ;; Here the highest bit comes first.
    (define-optional (integer->list n) ((count (integer-length n)))
      (reverse (bits->list n count)))

    (define (list->integer booleans)
      (check-list 'list->integer booleans)
      (list->bits (reverse booleans)))

    (define (booleans->integer . booleans) (list->integer booleans))))
