;; Makes an R7RS program, without its import, a top-level program for Chez Scheme. The `let` that the
;; script puts around the program lets it define names that Chez also has.
(import (rename (chezscheme) (define-record-type define-r6rs-record)))
(define (milliseconds) (real-time))
(define (square x) (* x x))
(define (read-line port) (get-line port))
(define (write-string text port) (put-string port text))
(define (exact-integer? x) (or (fixnum? x) (bignum? x)))
