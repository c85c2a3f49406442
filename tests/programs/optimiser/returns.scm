;; Continuations that are called where a return would do, and others that only look so.
(import (scheme base) (scheme write))

(define (show . items) (write items) (newline))

;; From a loop, and through the parameters of two procedures, which are also given a plain procedure.
(define (first-even items)
  (call/cc (lambda (return)
             (let loop ((rest items))
               (cond ((null? rest) 'none) ((even? (car rest)) (return (* 10 (car rest)))) (else (loop (cdr rest))))))))
(define (down n done) (if (= n 0) (done 'bottom) (across n done)))
(define (across n done) (if (> n 50) (done 'far) (down (- n 1) done)))
(show (first-even '(1 3 4 5)) (first-even '(1 3))
      (call/cc (lambda (k) (down 9 k))) (call/cc (lambda (k) (down 99 k))) (down 3 list))

;; The loop is entered by a call that waits, or waits for itself.
(define (waited-for n)
  (call/cc (lambda (k) (list 'inside (let loop ((i 0)) (cond ((= i 3) 'ran-out) ((= i n) (k i)) (else (loop (+ i 1)))))))))
(define (product items)
  (call/cc (lambda (k) (let loop ((rest items)) (cond ((null? rest) 1) ((= (car rest) 0) (k 'zero)) (else (* (car rest) (loop (cdr rest)))))))))
(define (entered-twice n)
  (call/cc (lambda (k)
             (define (loop i) (if (< i 3) (loop (+ i 1)) (k i)))
             (if (odd? n) (loop n) (list 'inside (loop n))))))
(show (waited-for 2) (waited-for 7) (product '(2 3)) (product '(2 0 3)) (entered-twice 5) (entered-twice 4))

;; The procedure that gets it calls it, or passes it on, and waits; or the call of that procedure waits.
(define (climb n k) (if (= n 0) (k 'top) (list n (climb (- n 1) k))))
(define (relay n k) (if (> n 3) (relay (- n 1) k) (climb n k)))
(show (call/cc (lambda (k) (relay 5 k))) (relay 2 values) (call/cc (lambda (k) (list 'inside (down 4 k)))))

;; An inner call/cc, in tail position and not.
(define (nested outer?)
  (list (call/cc (lambda (a) (call/cc (lambda (b) (down 2 (if outer? a b))))))
        (call/cc (lambda (a) (list 'inside (call/cc (lambda (b) (if outer? (down 2 a) (down 2 b)))))))
        (call/cc (lambda (a) (call/cc (lambda (b) (if outer? (down 2 a) (climb 2 b))))))))
(show (nested #t) (nested #f))

;; It is also called by a closure, with two values, or after it has been stored or assigned.
(define (two n k) (if (= n 0) (k 1 2) (two (- n 1) k)))
(define (swapped n k) (if (= n 1) (set! k list)) (if (= n 0) (k 'end) (swapped (- n 1) k)))
(define kept #f)
(define (keep n k) (if (= n 0) (begin (set! kept k) (k 0)) (keep (- n 1) k)))
(show (call/cc (lambda (k) (let loop ((i 0)) (if (< i 2) (loop (+ i 1)) (map (lambda (x) (k x)) '(7 8))))))
      (call-with-values (lambda () (call/cc (lambda (k) (two 3 k)))) list)
      (call/cc (lambda (k) (swapped 0 k))) (call/cc (lambda (k) (swapped 2 k)))
      (let ((n (call/cc (lambda (k) (keep 2 k))))) (if (< n 3) (kept (+ n 1)) n)))
