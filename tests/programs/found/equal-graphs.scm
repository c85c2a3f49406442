;; equal? ends on every cycle, and takes no time over what is shared, however the pairs are laid out.
(import (scheme base) (scheme write))

(define (show . results) (write results) (newline))

;; Only one pair of this cycle is ever set.
(define x (cons 1 '()))
(define y (cons 1 x))
(set-cdr! x y)
(show (equal? x y) (equal? x (cons 2 y)))

;; A cycle through a vector, and through pairs that are never set.
(define (knot item)
  (let ((v (vector 0)))
    (vector-set! v 0 (list item (list v)))
    v))
(show (equal? (knot 'a) (knot 'a)) (equal? (knot 'a) (knot 'b)))

;; Each of these stands for a tree of 2^100 leaves.
(define (tower n leaf) (if (= n 0) leaf (tower (- n 1) (cons leaf leaf))))
(define (nest n leaf) (if (= n 0) leaf (nest (- n 1) (list 'node leaf leaf))))
(let ((t (tower 100 0)))
  (show (equal? t t) (equal? t (tower 100 0)) (equal? t (cons (car t) (tower 99 1)))))
(show (equal? (nest 100 "a") (nest 100 "a")) (pair? (member (nest 100 1) (list (nest 100 2) (nest 100 1)))))

;; Vectors whose items are unboxed, against each other and against a vector of anything.
(define mixed (vector 1 'two))
(vector-set! mixed 1 2)
(show (equal? (vector 1 2) mixed) (equal? (vector 1 2) (vector 1 3)) (equal? (vector 1 2) (vector 1 2 3))
      (equal? (vector 1) (vector 1.)) (equal? (make-vector 20000 .5) (make-vector 20000 .5)))
