;; The patterns that match shares with Guile's.
(define (show . objects) (write objects) (newline))

(define (kind x)
  (match x
    (() 'empty) (#t 'true) (1 'one) ("s" 'string) (#\c 'char) ('a 'symbol) ('(1 2) 'quoted)
    ((a a) (list 'twice a))
    ((_ b) (list 'second b))
    (#(a b) (list 'vector a b))
    ((a b c . d) (list 'dotted a b c d))
    ((? number? n) (list 'number n))
    (_ 'other)))
(show (map kind '(() #t 1 "s" #\c a (1 2) ((x) (x)) (3 4) #(1 2) (1 2 3 . 4) 2.5 b)))

(define (evaluate expression environment)
  (match expression
    ((? number?) expression)
    ((? symbol? name) (environment name))
    (`(lambda (,name) ,body)
     (lambda (value) (evaluate body (lambda (x) (if (eq? x name) value (environment x))))))
    (('+ operands ...) (apply + (map (lambda (operand) (evaluate operand environment)) operands)))
    (`(,operator ,operand) ((evaluate operator environment) (evaluate operand environment)))))
(show (evaluate '(((lambda (x) (lambda (y) (+ x y 3))) 1) 2) #f))

;; Ellipses
(show (match '(let ((a 1) (b 2)) c d) (('let ((names inits) ...) body ..1) (list names inits body))))
(show (match '(1 2 3 4) ((a b ... c) (list a b c))) (match '(1 2) ((a b ___ c) (list a b c))))
(show (match '((1 2) () (3)) (((x ...) ...) x)) (match '#(1 2 3) (#(a b ...) (list a b))))
(show (match '() ((x ..1) 'some) (_ 'none)) (match '(1 . 2) ((x ...) 'proper) (_ 'improper)))
(show (match '(1 a) (((? number?) ...) 'numbers) (_ 'mixed)))

;; Combinations
(show (match '(b 5) ((or ('a x) ('b x)) x)) (match 3 ((and n (not 4) (? odd?)) n)) (match '(7) ((= car x) x)))
(show (match '(if 1 2) (('if a b . (or () (_))) b)) (match '(1 2) ((_ . (and (_) rest)) rest)))
(show (match 5 ((? odd? n) (=> next) (if (> n 3) (next) 'small)) (_ 'large)))
(show (map (match-lambda ((a . b) a) (_ #f)) '((1) 2)) ((match-lambda* ((a b) b)) 1 2))
(show (match-let (((a b) '(1 2)) (c 3)) (list a b c)) (match-let* (((a b) '(1 (2))) ((c) b)) (list a c)))

;; The subject is evaluated once, a body is in tail position, and the macro captures no name.
(define turns 0)
(show (match (begin (set! turns (+ turns 1)) 2) (0 'a) (1 'b) (_ turns)))
(show (let loop ((n 10000)) (match n (0 'done) (_ (loop (- n 1))))))
(show (let ((fail 1) (value 2) (car 3)) (match '((4) (5)) (((rest) ...) (list fail value car rest)))))
