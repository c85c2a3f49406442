;; A script's top level behaves as a REPL does.
(define (show . values) (write values) (newline))

(define x 1)
(define (get-x) x)
(define x (+ x 1))
(show (get-x))

;; The library goes on using its own car, and the old one stays at hand.
(define old-car car)
(define (car pair) (list 'car (old-car pair)))
(show (car '(1)) (map - '(1 2)) (assq 'a '((a . 1))))

(define (area side) (square side))
(show (area 3))
(define (square x) 'mine)
(show (area 3))

(define (size) (length '(a b)))
(show (size))
(set! length (lambda (items) 'many))
(show (size))

(define-syntax greeting (syntax-rules () ((_) 'hello)))
(define (first-greeting) (greeting))
(define-syntax greeting (syntax-rules () ((_) 'goodbye)))
(show (first-greeting) (greeting))
(define (greeting) 'procedure)
(show (greeting))

(show (unless #f 'syntax))
(define (unless a b) (list a b))
(show (unless #f 'procedure))

;; Here assert is syntax, but a program that defines it means its own everywhere.
(define (check) (assert #f))
(define (assert ok?) 'checked)
(show (check))

(define last-form 'has-no-value)
