;; Programs that direct style, and continuations as exceptions, could get wrong.
(import (scheme base) (scheme write))

(define (show . items) (write items) (newline))

;; A continuation that looks like an escape, but outlives its call/cc by each route in turn.
(define (count-entries capture)
  (let ((entries 0))
    (let ((again (capture)))
      (set! entries (+ entries 1))
      (if (< entries 3) (again again) entries))))
(define stored #f)
(define cell (list #f))
(show (count-entries (lambda () (call/cc (lambda (k) k))))
      (count-entries (lambda () (call/cc (lambda (k) (lambda (x) (k x))))))
      (count-entries (lambda () (call/cc (lambda (k) (set! stored k))) stored))
      (count-entries (lambda () (call/cc (lambda (k) (set-car! cell k))) (car cell)))
      (count-entries (lambda () (call/cc (lambda (outer) (outer (call/cc (lambda (k) (outer k))))))))
      (count-entries (lambda () (guard (e (#t e)) (call/cc raise)))))

;; Escapes of one call/cc that are in force together go each to its own.
(define (nest n outer)
  (+ 1 (call/cc (lambda (k) (if (= n 0) (outer 10) (+ 100 (nest (- n 1) (if (= n 2) k outer))))))))
(show (nest 3 #f))
(define (find-first ok? items)
  (call/cc (lambda (return) (for-each (lambda (x) (if (ok? x) (return x))) items) #f)))
(show (find-first even? '(1 4 6)) (find-first even? '(1)))

;; `map` is used both by code that captures and by code that does not, and is re-entered.
(define (reentered-map)
  (let ((k #f) (results '()))
    (let ((result (map (lambda (x) (call/cc (lambda (c) (if (= x 2) (set! k c)) x))) '(1 2 3))))
      (set! results (cons result results))
      (if (< (length results) 3) (k (* 10 (length results))) results))))
(show (reentered-map) (map (lambda (x) (* x x)) '(1 2 3)))

;; Direct code throws to a captured continuation, from deep in the stack.
(define (descend n k) (if (= n 0) (k 'bottom) (cons n (descend (- n 1) k))))
(show (call/cc (lambda (k) (set! stored k) (descend 1000 stored))))

;; A continuation of integers is then given something else.
(define (retyped)
  (let ((k #f) (seen '()))
    (let ((x (call/cc (lambda (c) (set! k c) 1))))
      (set! seen (cons x seen))
      (cond ((eqv? x 1) (k 2.5)) ((eqv? x 2.5) (k 'done)) (else seen)))))
(show (retyped))

;; Re-entry makes new locations for parameters, but assigns the same one for a definition.
(define (locations)
  (let ((k #f) (getters '()))
    ((lambda (a b) (set! a (+ a b)) (set! getters (cons (lambda () a) getters)))
     1 (call/cc (lambda (c) (set! k c) 1)))
    (if (null? (cdr getters)) (k 5) (map (lambda (get) (get)) getters))))
(define (definitions)
  (define k #f)
  (define getters '())
  (define x (call/cc (lambda (c) (set! k c) 1)))
  (set! getters (cons (lambda () x) getters))
  (if (null? (cdr getters)) (k 5) (map (lambda (get) (get)) getters)))
(show (locations) (definitions))

;; A handler escapes from a primitive's error, and another captures its own continuation first.
(show (call/cc (lambda (k) (with-exception-handler (lambda (e) (k 'escaped)) (lambda () (vector-ref (vector) 0)))))
      (call/cc (lambda (k)
                 (with-exception-handler
                  (lambda (e) (call/cc (lambda (c) (set! stored c))) (k 'captured))
                  (lambda () (+ 1 (car (vector->list (vector)))))))))

;; Several values, of the right and the wrong number.
(define (split n) (if (even? n) (values n 'even) n))
(define (receive n) (guard (e (#t 'error)) (let-values (((a b) (split n))) (list a b))))
(show (receive 2) (receive 3) (call-with-values (lambda () (call/cc (lambda (k) (k 1 2)))) list))
