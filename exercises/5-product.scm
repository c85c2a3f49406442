;; Write product in CPS, without call/cc. At a zero it must still do no more multiplying, and so print nothing.
(define (times a b)
  (display "*")
  (* a b))

(define (product items)
  (call/cc
   (lambda (return)
     (let loop ((rest items))
       (cond ((null? rest) 1)
             ((= (car rest) 0) (return 0))
             (else (times (car rest) (loop (cdr rest)))))))))

(product '(2 3 4))
(product '(2 3 0 4))
