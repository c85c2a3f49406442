;; Write sum in CPS.
(define (sum items)
  (if (null? items)
      0
      (+ (car items) (sum (cdr items)))))

(sum '())
(sum '(1 2 3))
