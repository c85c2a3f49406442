;; Write compose and repeated in CPS. The procedures that they make take a continuation of their own.
(define (compose f g)
  (lambda (x) (f (g x))))

(define (repeated f n)
  (if (= n 0)
      (lambda (x) x)
      (compose f (repeated f (- n 1)))))

((compose car cdr) '(1 2 3))
((repeated (lambda (x) (* 2 x)) 10) 1)
