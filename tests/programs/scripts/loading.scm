;; load behaves as at a REPL.
(define (show . objects) (write objects) (newline))

(load "loaded/counter.scm")
(show (next!) (next!) (greeting) (twice 'a))
(define first-point (make-point 1))

;; This file loads the first again, from beside itself, and replaces some of it.
(load "loaded/replacements.scm")
(show (next!) (greeting) (twice 'a) (uses-twice) (point? first-point) (point-x (make-point 2)))

(define (smallest items) (first (sort items <)))
(show (smallest '(2 1)))
(define (first items) items)
(show (smallest '(2 1)))

(define (greeting) 'mine)
(show (greet))
(begin (load-relative "loaded/counter"))
(show (greet) (twice 'b))
(fail)
