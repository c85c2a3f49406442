(define (compose f g k)
  (k (lambda (x k2) (g x (lambda (y) (f y k2))))))

(define (repeated f n k)
  (if (= n 0)
      (k (lambda (x k2) (k2 x)))
      (repeated f (- n 1) (lambda (rest) (compose f rest k)))))
