;; Patterns and templates of syntax-rules.
(import (scheme base) (scheme write))

(define-syntax try
  (syntax-rules ()
    ((_ (rule ...) use ...)
     (letrec-syntax ((m (syntax-rules () rule ...)))
       (write (list (m . use) ...))
       (newline)))))

(try (((_ 1) 'one) ((_ "s") 'string) ((_ #\c) 'char) ((_ #f) 'false) ((_ ()) 'empty) ((_ _) 'other))
     (1) ("s") (#\c) (#f) (()) (1.0))
(try (((_ a . rest) '(rest a))) (1) (1 2) (1 . 2))
(try (((_ a b ... y z) '(z y (b ...) a)) ((_ . short) 'short)) (1 2) (1 2 3) (1 2 3 4 5))
(try (((_ (a ... . tail)) '(tail a ...))) ((1 2 . 3)) ((1 2)) (4))
(try (((_ #(a b ...)) '#(b ... a)) ((_ x) 'no-vector)) (#(1 2 3)) (#(1)) (#()) ((1)))
(try (((_ (a b ...) ...) '((a ...) (b ... ...) ((b ... a) ...)))) ((1 2 3) (4) (5 6)) ())
(try (((_ x (a ...) (b ...)) '((x a b ...) ...))) (0 (1 2) (3 4 5)))
(try (((_ (a ...) tail) '(a ... . tail))) ((1 2) 3) (() 3) ((1) (2)))
(try (((_ ((a ...) ...) ...) '(a ... ... ...))) (((1 2) (3)) () (() (4))))
(try (((_ a) '(a (... ...) (... (a ...))))) (1))

(define-syntax dots-as-data
  (syntax-rules etc ()
    ((_ a etc) '((a ...) etc))))
(write (dots-as-data 1 2))
(newline)

;; A macro that defines a macro with ellipses of its own.
(define-syntax define-tagger
  (syntax-rules ()
    ((_ name tag)
     (define-syntax name
       (syntax-rules ()
         ((_ item (... ...)) '((tag item) (... ...))))))))
(define-tagger reds red)
(write (reds 1 2))
(newline)

;; A procedure may use a macro, and a macro a procedure, that is defined later in the same body.
(let ()
  (define-syntax doubled (syntax-rules () ((_ x) (twice x))))
  (define (four) (doubled 2))
  (define (twice x) (* 2 x))
  (write (four))
  (newline))
