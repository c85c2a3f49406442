;; SRFI 151: integers as strings of bits, in two's complement.
(define-library (srfi 151)
  (import (brack primitives) (brack syntax) (brack arguments) (brack lists) (brack vectors))
  (export bitwise-not bitwise-and bitwise-ior bitwise-xor bitwise-eqv
          bitwise-nand bitwise-nor bitwise-andc1 bitwise-andc2 bitwise-orc1 bitwise-orc2
          arithmetic-shift bit-count integer-length bitwise-if
          bit-set? copy-bit bit-swap any-bit-set? every-bit-set? first-set-bit
          bit-field bit-field-any? bit-field-every? bit-field-clear bit-field-set
          bit-field-replace bit-field-replace-same bit-field-rotate bit-field-reverse
          bits->list list->bits bits->vector vector->bits bits
          bitwise-fold bitwise-for-each bitwise-unfold make-bitwise-generator)
  (begin
    (define (check-integer who n)
      (check-argument who exact-integer? "an exact integer" n))

    (define (bitwise-not n)
      (check-integer 'bitwise-not n)
      (- -1 n))

    (define (bitwise-eqv . operands)
      (do ((rest operands (cdr rest))
           (sum -1 (bitwise-not (bitwise-xor sum (car rest)))))
          ((null? rest) sum)))

    (define (bitwise-nand a b) (bitwise-not (bitwise-and a b)))
    (define (bitwise-nor a b) (bitwise-not (bitwise-ior a b)))
    (define (bitwise-andc1 a b) (bitwise-and (bitwise-not a) b))
    (define (bitwise-andc2 a b) (bitwise-and a (bitwise-not b)))
    (define (bitwise-orc1 a b) (bitwise-ior (bitwise-not a) b))
    (define (bitwise-orc2 a b) (bitwise-ior a (bitwise-not b)))

    (define (bitwise-if mask ones zeros)
      (bitwise-xor zeros (bitwise-and mask (bitwise-xor ones zeros))))

    ;; Single bits

    (define (bit-set? index n)
      (check-count 'bit-set? index)
      (check-integer 'bit-set? n)
      (odd? (arithmetic-shift n (- index))))

    (define (copy-bit index n set?)
      (check-count 'copy-bit index)
      (check-argument 'copy-bit boolean? "a boolean" set?)
      (if (eq? set? (bit-set? index n)) n (bitwise-xor n (arithmetic-shift 1 index))))

    (define (bit-swap index1 index2 n)
      (copy-bit index1 (copy-bit index2 n (bit-set? index1 n)) (bit-set? index2 n)))

    (define (any-bit-set? mask n) (not (= (bitwise-and mask n) 0)))

    (define (every-bit-set? mask n) (= (bitwise-and mask n) mask))

    (define (first-set-bit n)
      (check-integer 'first-set-bit n)
      (- (integer-length (bitwise-and n (- n))) 1))

    ;; Fields

    ;; As many ones as the field is wide.
    (define (ones who start end)
      (check-span who start end)
      (- (arithmetic-shift 1 (- end start)) 1))

    (define (mask who start end) (arithmetic-shift (ones who start end) start))

    (define (field who n start end)
      (check-integer who n)
      (bitwise-and (ones who start end) (arithmetic-shift n (- start))))

    (define (bit-field n start end) (field 'bit-field n start end))

    (define (bit-field-any? n start end) (any-bit-set? (mask 'bit-field-any? start end) n))

    (define (bit-field-every? n start end) (every-bit-set? (mask 'bit-field-every? start end) n))

    (define (bit-field-clear n start end) (bitwise-andc2 n (mask 'bit-field-clear start end)))

    (define (bit-field-set n start end) (bitwise-ior n (mask 'bit-field-set start end)))

    (define (bit-field-replace n source start end)
      (bitwise-if (mask 'bit-field-replace start end) (arithmetic-shift source start) n))

    (define (bit-field-replace-same n source start end)
      (bitwise-if (mask 'bit-field-replace-same start end) source n))

    (define (bit-field-rotate n count start end)
      (check-integer 'bit-field-rotate count)
      (let* ((old (field 'bit-field-rotate n start end))
             (width (- end start))
             (up (if (= width 0) 0 (modulo count width))))
        (bit-field-replace n (+ (arithmetic-shift old up) (arithmetic-shift old (- up width)))
                           start end)))

    (define (bit-field-reverse n start end)
      (do ((old (field 'bit-field-reverse n start end) (quotient old 2))
           (new 0 (+ (* new 2) (remainder old 2)))
           (index start (+ index 1)))
          ((= index end) (bit-field-replace n new start end))))

    ;; Bits as booleans, the lowest first

    (define (booleans who n count)
      (check-integer who n)
      (check-count who count)
      (let loop ((rest n) (left count))
        (if (= left 0) '() (cons (odd? rest) (loop (arithmetic-shift rest -1) (- left 1))))))

    (define-optional (bits->list n) ((count (integer-length n)))
      (booleans 'bits->list n count))

    (define-optional (bits->vector n) ((count (integer-length n)))
      (list->vector (booleans 'bits->vector n count)))

    (define (integer-of who items)
      (cond ((not (goes-on? who items)) 0)
            ((boolean? (car items)) (+ (if (car items) 1 0) (* 2 (integer-of who (cdr items)))))
            (else (%wrong-type who "a boolean" (car items)))))

    (define (list->bits items) (integer-of 'list->bits items))

    (define (vector->bits items)
      (integer-of 'vector->bits (vector->list items 0 (vector-size 'vector->bits items))))

    (define (bits . items) (integer-of 'bits items))

    (define (bitwise-fold f sum n)
      (check-integer 'bitwise-fold n)
      (do ((rest n (arithmetic-shift rest -1))
           (sum sum (f (odd? rest) sum)))
          ((<= -1 rest 0) sum)))

    (define (bitwise-for-each visit n)
      (bitwise-fold (lambda (bit nothing) (visit bit) nothing) (if #f #f) n))

    (define (bitwise-unfold stop? bit-of next seed)
      (let loop ((seed seed) (weight 1) (sum 0))
        (if (stop? seed)
            sum
            (let ((sum (if (bit-of seed) (+ sum weight) sum)))
              (loop (next seed) (* weight 2) sum)))))

    (define (make-bitwise-generator n)
      (check-integer 'make-bitwise-generator n)
      (let ((rest n))
        (lambda ()
          (let ((bit (odd? rest)))
            (set! rest (arithmetic-shift rest -1))
            bit))))))
