;; Programs that unboxing and specialised copies could get wrong. Arguments come through `read`, so that
;; their types are guessed and not known.
(import (scheme base) (scheme read) (scheme write) (scheme inexact) (scheme complex))

(define (show . items) (write items) (newline))
(define (attempt thunk) (guard (e (#t 'error)) (thunk)))
(define (each procedure) (let ((inputs (read))) (apply show (map procedure inputs))))

;; The guess is wrong: floats, ratios, big integers and no number at all.
(define (fib n) (if (< n 2) n (+ (fib (- n 1)) (fib (- n 2)))))
(each (lambda (n) (attempt (lambda () (fib n)))))

;; Overflow into big integers, in a loop and back again.
(define (power base n) (let loop ((i 0) (product 1)) (if (= i n) product (loop (+ i 1) (* product base)))))
(each (lambda (n) (list (power 2 n) (power -3 n) (quotient (power 7 n) (power 7 (- n 1))))))

;; A variable that changes type as the loop goes round.
(define (drift n)
  (let loop ((i 0) (x 0))
    (cond ((= i n) x)
          ((= i 1) (loop (+ i 1) (/ x 2)))
          ((= i 2) (loop (+ i 1) (+ x 0.25)))
          ((= i 3) (loop (+ i 1) (list x)))
          (else (loop (+ i 1) (+ x 1))))))
(each (lambda (n) (attempt (lambda () (drift n)))))
(define changing 1)
(define (change! x) (let ((old changing)) (set! changing x) old))
(each change!)

;; Division of every sign, and by zero.
(define (divisions a b) (attempt (lambda () (list (quotient a b) (remainder a b) (modulo a b)))))
(each (lambda (pair) (divisions (car pair) (cadr pair))))
(show (quotient -7 2) (remainder -7 2) (modulo -7 2) (quotient 7 -2) (even? -4) (odd? -3) (abs -5) (min 1 -1))

;; A sum of floats that starts from an exact zero stays exact if there is nothing to add.
(define (total items) (let loop ((items items) (sum 0)) (if (null? items) sum (loop (cdr items) (+ sum (* 0.5 (car items)))))))
(each total)

;; A float and an integer are compared exactly.
(define (above? n) (> n 9007199254740992.0))
(each above?)
(define (norm x y) (sqrt (+ (* x x) (* y y))))
(show (norm 3.0 4.0) (norm 3 4) (real? (sqrt (- 1.0 2.0))))

;; Vectors whose elements are unboxed, and an index that is not known to be natural.
(define squares (make-vector 3 0))
(define halves (make-vector 2 0.5))
(do ((i 0 (+ i 1))) ((= i 3)) (vector-set! squares i (* i i 4000000000 4000000000)))
(vector-set! halves 1 (* 3 (vector-ref halves 0)))
(show squares halves (vector? squares) (eq? squares squares) (eq? squares (vector-copy squares))
      (equal? halves (vector 0.5 1.5)) (vector->list squares))
(each (lambda (i) (attempt (lambda () (vector-ref squares (- i 1))))))

;; What was unboxed is still eqv? to what was not.
(define (same? a b) (eqv? a b))
(show (same? (* 4000000000 4000000000) 16000000000000000000) (same? 2 2.0) (same? 0.0 -0.0)
      (same? (string-ref "a" 0) #\a) (same? (< 1 2) #t) (same? 97 #\a))

;; A primitive that is rebound is not the primitive.
(define (with-plus +) (let loop ((i 3) (x 1)) (if (= i 0) x (loop (- i 1) (+ x 2)))))
(show (with-plus *) (with-plus +) (with-plus list) (let ((car cdr)) (car '(1 2))))

;; The integer root of a square and of its neighbours, for roots around each power of two.
(write (do ((power 2 (* power 2))
            (wrong '() (let check ((roots (list (- power 1) power (+ power 1) (* power 3))) (wrong wrong))
                         (define (root-of n) (call-with-values (lambda () (exact-integer-sqrt n)) (lambda (s r) s)))
                         (if (null? roots)
                             wrong
                             (let* ((root (car roots)) (n (* root root)))
                               (check (cdr roots)
                                      (if (= (+ (root-of (- n 1)) 1) (root-of n) (root-of (+ n root root)) root)
                                          wrong
                                          (cons root wrong))))))))
           ((> power (expt 2 200)) wrong)))
(newline)
