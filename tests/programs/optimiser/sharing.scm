;; Pairs that are compared and never set, which -O numbers.
(import (scheme base) (scheme write) (rnrs hashtables))

(define (show . items) (write items) (newline))

(define (tower n leaf) (if (= n 0) leaf (let ((below (tower (- n 1) leaf))) (cons below below))))
(define (tree n leaf) (if (= n 0) (leaf) (cons (tree (- n 1) leaf) (tree (- n 1) leaf))))
(define (counter last) (let ((n 0)) (lambda () (set! n (+ n 1)) (if (= n 32768) last '(leaf #(1 2))))))
(show (equal? (tower 15 '(leaf #(1 2))) (tree 15 (counter '(leaf #(1 2)))))
      (equal? (tower 15 '(leaf #(1 2))) (tree 15 (counter '(leaf #(1 3)))))
      (equal? (cons (tree 14 (counter 0)) 1) (cons (tree 14 (counter 0)) 2)))

(define small (tower 2 '(a)))
(show small (eq? (car small) (cdr small)) (eq? small (tower 2 '(a))) (length (cdr small)) (apply list small))

;; As keys, by identity and by contents.
(define keys (let loop ((n 300)) (if (= n 0) '() (cons (list (modulo n 3) small) (loop (- n 1))))))
(define (count-keys table)
  (for-each (lambda (key) (hashtable-update! table key (lambda (n) (+ n 1)) 0)) (append keys keys))
  (list (hashtable-size table) (hashtable-ref table (car keys) #f) (hashtable-ref table (list 0 small) #f)))
(show (count-keys (make-eq-hashtable)) (count-keys (make-hashtable equal-hash equal?)))

(show (equal? (make-vector 20 1) (make-vector 20 1)) (equal? (make-vector 20 1) (make-vector 21 1))
      (equal? (make-vector 20 1) (make-vector 20 2)) (equal? (vector "a" small) (vector "a" (tower 2 '(a)))))
