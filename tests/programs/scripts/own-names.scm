;; A script that defines or binds a name which it would otherwise be given has its own, everywhere.
(define (show . objects) (write objects) (newline))

(define (early) (list (match 1 2) (λ 3) (sort '(2 1)) (first 4 5) printf (fluid-let 6)))
(define (match a b) (+ a b))
(define (λ x) (* x x))
(define (sort items) 'unsorted)
(define-syntax first (syntax-rules () ((_ a b) 'a)))
(define printf 'a-value)
(define-syntax fluid-let (syntax-rules () ((_ x) (- x))))
(show (early))

(define (inner)
  (define (use) (time 1))
  (define (time n) (+ n 1))
  (use))
(show (inner) (let ((match-lambda list) (random 4)) (match-lambda random)))

;; A macro holds before its definition too, and its literals are matched by their spelling.
(show (named-lambda 1))
(named-lambda 2)
(define-syntax named-lambda (syntax-rules () ((_ x) (begin (show 'mine) x))))
(define-syntax which (syntax-rules (format any) ((_ format) 1) ((_ any) 2) ((_ other) 3)))
(show (which format) (which any) (which every))
