(define-library (shapes registry)
  (import (scheme base))
  (export register! registered)
  (begin
    (define events '(registry))
    (define (register! event) (set! events (cons event events)))
    (define (registered) (reverse events))))
