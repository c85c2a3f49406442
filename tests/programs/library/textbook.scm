;; What a script gets beyond R7RS.
(define (show . objects) (write objects) (newline))

(show nil null true false (1+ 1) (1- 1) (-1+ 1) (add1 1) (sub1 1) (inc 1) (dec 1))
(show (filter odd? '(1 2 3)) (iota 3) (iota 3 1) (iota 3 0 -2) (last-pair '(1 2 . 3)))
(show (fold-left list 0 '(1 2)) (fold-left list 0 '(1 2) '(3 4)))
(show (fold-right list 0 '(1 2)) (fold-right list 0 '(1 2) '(3 4)))
(show (reduce list 0 '(1 2 3)) (reduce + 0 '()) (let/cc k (+ 1 (k 2))))

(define (from n) (cons-stream n (from (+ n 1))))
(show (stream-car (stream-cdr (stream-cdr (from 1)))) (stream-pair? (from 1)) (stream-pair? '(1)))
(show (stream-null? the-empty-stream) (empty-stream? stream-nil) (stream-null? (from 1)))

(void 1 2)
(assert (= 1 1))
(assert (memq 'a '(b)))
