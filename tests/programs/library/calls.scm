;; Direct calls, which reach the shortcuts of primitives and single clauses of library procedures,
;; and data too long or too tangled for a naive walk.
(import (scheme base) (scheme write))

(define (show . objects) (write objects) (newline))

(define (compare a b) (show (= a b) (< a b) (> a b) (<= a b) (>= a b) (min a b) (max a b)))
(compare 1 2)
(compare 2/3 1/2)
(define (spell a b) (show (string<? a b) (string=? a b) (char>=? (string-ref a 0) (string-ref b 0))))
(spell "ab" "b")
(show (gcd 12 18) (lcm 4 6) (/ 6 4) (- 5) (symbol=? 'a 'a) (boolean=? #t #f))

(define items (list 1 2 3))
(show (append items items) (append items '(4) 5) (map + items items) (member 2 items) (assv 2 '((2 . b))))
(define squares (vector-map * #(1 2 3) #(1 2 3)))
(vector-copy! squares 0 squares 1)
(show squares (vector->list squares 1) (list->vector items) (string->list "abc" 2))

(define (written writer object)
  (let ((port (open-output-string)))
    (writer object port)
    (get-output-string port)))

;; Past the budget within which equal? takes data for trees.
(define (count-up n last) (do ((i n (- i 1)) (rest last (cons (vector i) rest))) ((= i 0) rest)))
(define long (count-up 12000 '()))
(show (equal? long (count-up 12000 '())) (equal? long (count-up 12000 '(0))) (length long))
(show (string-length (written write long)))

;; Two ways to each part make 2^60 paths.
(define (doubled n leaf) (if (= n 0) leaf (let ((part (doubled (- n 1) leaf))) (vector part part))))
(show (equal? (doubled 60 "a") (doubled 60 "a")) (equal? (doubled 60 "a") (doubled 60 "b")))
(display (written write-shared (doubled 2 'x)))
(newline)

(define (ring . items) (set-cdr! (list-tail items (- (length items) 1)) items) items)
(write (ring 1 2))
(show (equal? (ring 1 2) (ring 1 2 1 2)) (equal? (ring 1 2) (ring 1 2 1)) (list? (ring 1)))
