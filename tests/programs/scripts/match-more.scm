;; The patterns that match shares with Racket's.
(define (show . objects) (write objects) (newline))

(show (match '(1 2 3) ((list a b ...) (list a b))) (match '(1 . 2) ((cons a b) (list b a))))
(show (match '#(1 2) ((vector a b) (+ a b))) (match '() ((list) 'empty)) (match 1 (2 'two) (else 'other)))
(show (match '(let ((a 1) (b 2)) c) (`(let ((,names ,inits) ...) ,body) (list names inits body))))
(show (match '(1 2 3 4) (`(1 ,@(list a b) ,c) (list a b c))) (match '(f 1 . 2) (`(f ,a . ,b) (list a b))))
(show (match '(lambda (x) 1 2) (`(lambda ,formals ,body ...) body)) (match '#(a 1) (`#(a ,n) n)))
(show (match '(f 1 2) (`(f ,@rest) rest)) (match '(f 1 2 3) (`(f ,@middle 3) middle)))
(match '(1 2) ((list a) a))
