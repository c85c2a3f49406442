;; Fibonacci numbers with no recursion at all: a continuation serves as a label to go back to.
;; Each (again again) returns once more from the call/cc, and the body runs anew.
(define (fib n)
  (letrec* ((current 0)
            (next 1)
            (again (call/cc (lambda (here) here))))
    (if (eqv? n 0)
        current
        (let ((sum (+ current next)))
          (set! current next)
          (set! next sum)
          (set! n (- n 1))
          (again again)))))

(fib 50)
