;; A lambda may name a definition that comes after it, and it is an error only to call it before that.
(import (scheme base) (scheme write))

(define (getter f) (lambda (x) (f (scale x))))
(define table (list (cons 'half (getter (lambda (x) (/ x 2)))) (cons 'base (lambda (x) base))))
(define base (length table))
(define (scale x) (* x base))
(write (map (lambda (entry) ((cdr entry) 7)) table))
(newline)

(define (apply-all procedures) (if (pair? procedures) (cons ((car procedures)) (apply-all (cdr procedures))) '()))
(define too-soon (list (lambda () base) (lambda () late)))
(define results (apply-all too-soon))
(define late (length results))
