;; A quoted datum is one object, whatever its size, and keeps the sharing and the cycles that its labels give.
(define (show value) (write value) (newline))

(define (constant) '(1 (2 . 3) #(4 "five" #\6) 123456789012345678901234567890))
(show (constant))
(show (eq? (constant) (constant)))

(define shared '(#0=(a) #0# #(#0#)))
(show (list (eq? (car shared) (cadr shared)) (eq? (car shared) (vector-ref (caddr shared) 0))))

(show '#1=(a b . #1#))
(show '#2=(#2# . #3=#(1 #2# #3#)))

(define long
  '#(0 1 2 3 4 5 6 7 8 9 0 1 2 3 4 5 6 7 8 9 0 1 2 3 4 5 6 7 8 9 0 1 2 3 4 5 6 7 8 9
     #4=(0 1 2 3 4 5 6 7 8 9 0 1 2 3 4 5 6 7 8 9 0 1 2 3 4 5 6 7 8 9 0 1 2 3 4 5 6 7 8 9
         0 1 2 3 4 5 6 7 8 9 0 1 2 3 4 5 6 7 8 9 0 1 2 3 4 5 6 7 8 9 0 1 2 3 4 5 6 7 8 9)
     0 1 2 3 4 5 6 7 8 9 0 1 2 3 4 5 6 7 8 9 0 1 2 3 4 5 6 7 8 9 0 1 2 3 4 5 6 7 8 #4#))
(show (list (vector-length long) (vector-ref long 79) (length (vector-ref long 40)) (list-tail (vector-ref long 80) 77)))
