;; Write fib in CPS. One continuation will have to be inside another.
(define (fib n)
  (if (< n 2)
      n
      (+ (fib (- n 1)) (fib (- n 2)))))

(fib 1)
(fib 2)
(fib 10)
