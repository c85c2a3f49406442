;; Evaluation goes from left to right, and the operator comes first.
(define trail '())
(define (note name value) (set! trail (cons name trail)) value)
(define (show value) (write (list value (reverse trail))) (newline) (set! trail '()))

(show ((note 'operator list) (note 'a 1) (note 'b 2) (note 'c 3)))
(show (+ (note 'a 1) (* (note 'b 2) (note 'c 3)) (note 'd 4)))
(show (cons (note 'a 1) (note 'b 2)))
(show (let ((x (note 'a 1)) (y (note 'b 2))) (note 'body (- x y))))
(show (letrec ((x (note 'a 1)) (y (note 'b 2))) (- x y)))
(show (if (note 'test #f) (note 'yes 1) (note 'no 2)))

;; A variable is read when its turn comes, and not when the call is made.
(define x 1)
(define (bump!) (set! x (+ x 1)) x)
(show (list x (bump!) x (begin (set! x 10) x) x))
(show (+ x (bump!)))
(define (f n) 'old)
(show (f (set! f (lambda (n) 'new))))
(show (f 0))
(show (let ((y 1)) (cons y (begin (set! y 2) y))))
(show (let ((p (list 1))) (list (car p) (begin (set-car! p 2) 0) (car p))))
