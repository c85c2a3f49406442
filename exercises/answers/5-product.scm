(define (times a b k)
  (display "*")
  (k (* a b)))

(define (product items return)
  (let loop ((rest items) (k return))
    (cond ((null? rest) (k 1))
          ((= (car rest) 0) (return 0))
          (else (loop (cdr rest) (lambda (v) (times (car rest) v k)))))))
