#!r6rs
;; Makes an R7RS program, without its import, an R6RS program, which in Racket has mutable pairs.
(import (rename (rnrs) (define-record-type define-r6rs-record) (flush-output-port flush-port))
        (rnrs mutable-pairs) (rnrs mutable-strings) (rnrs r5rs)
        (only (racket base) current-inexact-milliseconds))
(define (milliseconds) (exact (round (current-inexact-milliseconds))))
(define (flush-output-port . port) (flush-port (if (null? port) (current-output-port) (car port))))
