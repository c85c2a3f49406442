;; Write keep in CPS. The procedure that it is given is in CPS too.
(define (keep wanted? items)
  (cond ((null? items) '())
        ((wanted? (car items)) (cons (car items) (keep wanted? (cdr items))))
        (else (keep wanted? (cdr items)))))

(keep even? '())
(keep even? '(1 2 3 4))
(keep (lambda (word) (> (string-length word) 2)) '("to" "the" "end"))
