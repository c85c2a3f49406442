;; equal? on cycles that go through pairs which are never set.
(import (scheme base) (scheme write))

(define (show . items) (write items) (newline))

;; A ring of `size` pairs, closed by a vector. The last pair holds `last`.
(define (ring size last)
  (let* ((clasp (vector #f))
         (pairs (do ((i 1 (+ i 1)) (rest (cons last clasp) (cons 0 rest))) ((= i size) rest))))
    (vector-set! clasp 0 pairs)
    pairs))

;; The same ring, gone round twice before it closes.
(define (double-ring size last)
  (let ((first (ring size last)) (second (ring size last)))
    (vector-set! (list-tail first size) 0 second)
    (vector-set! (list-tail second size) 0 first)
    first))

(for-each (lambda (size)
            (show (equal? (ring size 1) (ring size 1))
                  (equal? (ring size 1) (ring size 2))
                  (equal? (ring size 1) (ring (+ size 1) 1))
                  (equal? (ring size 1) (double-ring size 1))))
          '(1 3 12000))

;; Pairs that are set in neither field, in the cdr, and in both, each compared with every other.
(define (fixed last) (list 1 last))
(define (relinked last) (let ((p (list 1))) (set-cdr! p (list last)) p))
(define (rewritten last) (let ((p (list 0))) (set-car! p 1) (set-cdr! p (list last)) p))
;; Each call is written out, so that the lists do not meet in one variable and share a layout.
(define-syntax against-all
  (syntax-rules ()
    ((_ a)
     (show (list (equal? a (fixed 2)) (equal? a (relinked 2)) (equal? a (rewritten 2)) (equal? a '(1 2)))
           (list (equal? a (fixed 3)) (equal? a (relinked 3)) (equal? a (rewritten 3)) (equal? a '(2 2))
                 (equal? a '()) (equal? a '#(1 2)))))))
(against-all (fixed 2))
(against-all (relinked 2))
(against-all (rewritten 2))
(against-all '(1 2))
