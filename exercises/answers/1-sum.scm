(define (sum items k)
  (if (null? items)
      (k 0)
      (sum (cdr items) (lambda (rest) (k (+ (car items) rest))))))
