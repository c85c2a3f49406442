;; List operations from nothing but cons, car, cdr and null?. Any standard name may be defined anew.
(define (fold combine seed items)
  (if (null? items)
      seed
      (combine (car items) (fold combine seed (cdr items)))))

(define (map f items)
  (fold (lambda (item rest) (cons (f item) rest)) '() items))

(define (cat front back)
  (fold cons back front))

(define numbers (cat '(1 2 3) '(4 5)))
(define squares (map (lambda (n) (* n n)) numbers))

(list numbers squares (fold + 0 squares))
