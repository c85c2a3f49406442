(define (keep wanted? items k)
  (if (null? items)
      (k '())
      (wanted? (car items)
               (lambda (yes?)
                 (if yes?
                     (keep wanted? (cdr items) (lambda (rest) (k (cons (car items) rest))))
                     (keep wanted? (cdr items) k))))))
