;; Fibonacci numbers by a tail-recursive loop. Integers grow as large as they need to.
(define (fib n)
  (let loop ((n n) (current 0) (next 1))
    (if (eqv? n 0)
        current
        (loop (- n 1) next (+ current next)))))

(fib 100)
