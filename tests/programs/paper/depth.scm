;; Recursion a million deep, and a million tail calls.
(define (count n) (if (eqv? n 0) 0 (+ 1 (count (- n 1)))))
(define (ping n) (if (eqv? n 0) 'ping (pong (- n 1))))
(define (pong n) (if (eqv? n 0) 'pong (ping (- n 1))))
(cons (count 1000000) (ping 1000001))
