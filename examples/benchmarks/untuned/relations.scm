;; A small miniKanren, asked for the ways to cut a list and for the orders of one. Input: length, rounds.
(import (scheme base) (scheme read) (scheme write))

(define (var index) (vector index))
(define (var? x) (vector? x))

(define (walk term bindings)
  (let ((entry (and (var? term) (assq term bindings))))
    (if entry (walk (cdr entry) bindings) term)))

(define (resolve term bindings)
  (let ((term (walk term bindings)))
    (if (pair? term) (cons (resolve (car term) bindings) (resolve (cdr term) bindings)) term)))

(define (unify a b bindings)
  (let ((a (walk a bindings)) (b (walk b bindings)))
    (cond ((eqv? a b) bindings)
          ((var? a) (cons (cons a b) bindings))
          ((var? b) (cons (cons b a) bindings))
          ((and (pair? a) (pair? b))
           (let ((more (unify (car a) (car b) bindings))) (and more (unify (cdr a) (cdr b) more))))
          (else #f))))

;; A stream is empty, a pair, or a thunk that gives a stream.
(define (interleave a b)
  (cond ((null? a) b)
        ((procedure? a) (lambda () (interleave b (a))))
        (else (cons (car a) (interleave (cdr a) b)))))

(define (pursue stream goal)
  (cond ((null? stream) '())
        ((procedure? stream) (lambda () (pursue (stream) goal)))
        (else (interleave (goal (car stream)) (pursue (cdr stream) goal)))))

(define (== a b) (lambda (bindings) (let ((more (unify a b bindings))) (if more (list more) '()))))

(define-syntax all
  (syntax-rules ()
    ((_ goal) goal)
    ((_ first second rest ...) (all (lambda (bindings) (pursue (first bindings) second)) rest ...))))

(define-syntax conde
  (syntax-rules ()
    ((_) (lambda (bindings) '()))
    ((_ (goal ...) clause ...)
     (lambda (bindings) (lambda () (interleave ((all goal ...) bindings) ((conde clause ...) bindings)))))))

(define-syntax fresh
  (syntax-rules ()
    ((_ (name ...) goal ...) (lambda (bindings) (let ((name (var 'name)) ...) ((all goal ...) bindings))))))

(define (run* ask)
  (let ((query (var 'q)))
    (let take ((stream ((ask query) '())) (answers '()))
      (cond ((null? stream) answers)
            ((procedure? stream) (take (stream) answers))
            (else (take (cdr stream) (cons (resolve query (car stream)) answers)))))))

(define (appendo front back whole)
  (conde ((== front '()) (== back whole))
         ((fresh (a d rest) (== (cons a d) front) (== (cons a rest) whole) (appendo d back rest)))))

(define (ordero items order)
  (conde ((== items '()) (== order '()))
         ((fresh (front x back others rest)
            (appendo front (cons x back) items)
            (appendo front back others)
            (== (cons x rest) order)
            (ordero others rest)))))

(let* ((items (do ((n (read) (- n 1)) (items '() (cons n items))) ((= n 0) items)))
       (rounds (read)))
  (write (do ((i 0 (+ i 1)) (sum 0 (+ sum (length (run* (lambda (q) (ordero items q))))))) ((= i rounds) sum)))
  (newline))
