;; Programs that immutable layouts, and objects without an identity, could get wrong.
(import (scheme base) (scheme read) (scheme write) (scheme cxr))

(define (show . items) (write items) (newline))
(define (attempt thunk) (guard (e (#t 'error)) (thunk)))

;; Pairs that are compared keep their identity, through inlining and through other objects.
(define (make) (cons 1 2))
(define (twice x) (vector x x))
(let ((a (make)) (b (make)))
  (show (eq? a a) (eq? a b) (let ((v (twice a))) (eq? (vector-ref v 0) (vector-ref v 1)))
        (length (memq b (list a b a))) (assq a (list (cons b 1) (cons a 2)))))
(define (constant) '(1 2))
(show (eq? (constant) (constant)) (cadr (vector-ref '#((a b)) 0)) (vector-ref (cadr '(a #(b (c)))) 1))

;; A pair that is set far from where it is made.
(define kept #f)
(define (keep! x) (set! kept (lambda () x)))
(let ((items (list 1 2 3)))
  (keep! (cdr items))
  (set-car! (kept) 'two)
  (show items))
(define (rest . items) items)
(let ((items (apply rest '(1 2))))
  (set-cdr! (cdr items) '(3))
  (show items))

;; Cyclic data from `read`, taken apart by code that nothing else gives a mutable pair.
(define (take items n) (if (and (pair? items) (> n 0)) (cons (car items) (take (cdr items) (- n 1))) '()))
(let* ((plain (read)) (cyclic (read)))
  (show (take plain 5) (take cyclic 5) (caddr cyclic) (list? cyclic) (take '#0=(x . #0#) 2)))

;; A cycle through a vector is labelled at the pair, which nothing sets.
(let* ((v (vector 0)) (p (list 'p v)))
  (vector-set! v 0 p)
  (write p)
  (newline))

;; Procedures that are compared.
(define (adder n) (lambda (x) (+ x n)))
(define (self) self)
(define (pick i) (vector-ref (vector car cdr car) i))
(let ((one (adder 1)) (two (adder 2)))
  (show (eq? one one) (eq? one two) (eq? self (self)) (eq? (pick 0) (pick 2)) (eq? (pick 0) (pick 1))
        (equal? (list one) (list one)) (equal? (list one) (list two)) ((cadr (memq one (list one two))) 1)))

;; Records: with no field set, with one, with none at all, and of a type made more than once.
(define-record-type point (make-point x y) point? (x point-x) (y point-y))
(define-record-type counter (make-counter n) counter? (n counter-n set-counter-n!))
(define-record-type token (make-token) token?)
(let ((p (make-point 1 2.5)) (q (make-point 1 2.5)) (c (make-counter 0)) (t (make-token)))
  (set-counter-n! c (+ (counter-n c) 1))
  (show (eq? p p) (eq? p q) (eq? t t) (eq? t (make-token)) (counter-n c) (point-y q) (point? c) (token? t)
        (attempt (lambda () (point-x c)))))
(define (new-type)
  (define-record-type box (box content) box? (content unbox))
  (list box box? unbox))
(let ((a (new-type)) (b (new-type)))
  (show ((cadr a) ((car a) 1)) ((cadr b) ((car a) 1)) ((caddr a) ((car a) 'in))))

;; What an error object holds is the very object.
(let ((culprit (list 1 2)))
  (show (guard (e ((error-object? e) (eq? culprit (car (error-object-irritants e))))) (error "bad" culprit))
        (guard (e (#t (set-car! e 9) culprit)) (raise culprit))))

;; Closures of different arities in one place, and primitives as values.
(define table (list (lambda () 0) (lambda (a) a) (lambda (a b c d e) e) (lambda all all) + list vector))
(apply show (map (lambda (f) (attempt (lambda () (f 1)))) table))
(apply show (map (lambda (f) (attempt (lambda () (apply f '(1 2 3 4 5))))) table))
(show (apply apply (list + 1 '(2 3))) (map apply (list - max) '((5) (1 7))))
