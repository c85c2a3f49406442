;; Symbols that -O holds as numbers, and searches that it copies for them.
(import (scheme base) (scheme write))

(define (show . items) (write items) (newline))

;; In fields, arguments and results; and boxed again.
(define-record-type light (make-light colour) light? (colour colour set-colour!))
(define (after colour) (case colour ((red) 'green) ((green) 'amber) (else 'red)))
(define (run! light turns)
  (if (= turns 0)
      '()
      (begin (set-colour! light (after (colour light)))
             (let ((now (colour light))) (cons now (run! light (- turns 1)))))))
(show (run! (make-light 'red) 4) (map symbol->string (run! (make-light (string->symbol "blue")) 2)))

;; Those that are made as the program runs, past the first size of their table.
(define (numbered i) (string->symbol (string-append "s" (number->string i))))
(define names (make-vector 3000 'none))
(do ((i 0 (+ i 1))) ((= i 2999)) (vector-set! names i (numbered i)))
(define (position name)
  (let loop ((i 0)) (cond ((= i 3000) #f) ((eq? (vector-ref names i) name) i) (else (loop (+ i 1))))))
(show (map position (list 's0 's508 (numbered 2998) 'none 'absent 7 "s1")))
(show (vector-ref names 507) (vector-ref names 2540) (vector-ref names 2999) (vector-copy names 1 3))

;; Through closures and continuations.
(define (chooser yes no) (lambda (test) (if test yes no)))
(define choosers (list (chooser 'on 'off) (chooser (numbered 5000) 'nothing)))
(define again #f)
(define (pause) (call/cc (lambda (k) (set! again k) 'first)))
(let ((stage (pause)))
  (show stage (map (lambda (choose) (choose (eq? stage 'first))) choosers))
  (if (eq? stage 'first) (again 'second)))

;; A key of any type finds its entry.
(define-record-type token (make-token id) token? (id id))
(define one-token (make-token 1))
(define pair (list 1))
(define entries (list (cons 'a 1) (cons 2 'b) (cons #\c 3) (cons one-token 4) (cons pair 5) (cons "f" 6) (cons 'g 7)))
(define keys (list 'g 'z 2 #\c one-token (make-token 2) pair (list 1) (string #\f) (string->symbol "a")))
(define (value-of entry) (and entry (cdr entry)))
(show (map (lambda (key) (value-of (assv key entries))) keys))
(show (map (lambda (key) (value-of (assoc key entries))) keys))
(define (index key items at)
  (cond ((null? items) #f) ((eqv? (car items) key) at) (else (index key (cdr items) (+ at 1)))))
(show (map (lambda (key) (index key keys 0)) keys))
