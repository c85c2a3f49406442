;; The names beyond R7RS that textbooks and the BRACK paper take for granted.
(define-library (brack textbook)
  (import (brack primitives) (brack syntax) (brack maps) (brack lists) (brack promises))
  (export null (rename null nil) true false void assert
          add1 sub1 (rename add1 1+) (rename sub1 1-) (rename sub1 -1+) (rename add1 inc) (rename sub1 dec)
          filter fold-left fold-right reduce iota last-pair
          cons-stream stream-car stream-cdr stream-pair?
          (rename null? stream-null?) (rename null? empty-stream?)
          (rename null the-empty-stream) (rename null stream-nil))
  (begin
    (define null '())
    (define true #t)
    (define false #f)

    (define (void . ignored) (if #f #f))

    (define-syntax assert
      (syntax-rules ()
        ((_ test irritant ...) (or test (error "assertion failed:" 'test irritant ...)))))

    (define (add1 n) (+ n 1))
    (define (sub1 n) (- n 1))

    (define (filter keep? items)
      (cond ((null? items) '())
            ((not (pair? items)) (%wrong-type 'filter "a list" items))
            ((keep? (car items)) (cons (car items) (filter keep? (cdr items))))
            (else (filter keep? (cdr items)))))

    (define fold-left
      (case-lambda
        ((f sum items)
         (let loop ((sum sum) (rest items))
           (cond ((pair? rest) (loop (f sum (car rest)) (cdr rest)))
                 ((null? rest) sum)
                 (else (%wrong-type 'fold-left "a list" items)))))
        ((f sum items . more)
         (do ((lists (cons items more) (cdrs lists))
              (sum sum (apply f sum (cars lists))))
             ((not (all-go-on? 'fold-left lists)) sum)))))

    (define fold-right
      (case-lambda
        ((f last items)
         (let loop ((rest items))
           (cond ((pair? rest) (f (car rest) (loop (cdr rest))))
                 ((null? rest) last)
                 (else (%wrong-type 'fold-right "a list" items)))))
        ((f last items . more)
         (let loop ((lists (cons items more)))
           (if (all-go-on? 'fold-right lists)
               (apply f (append (cars lists) (list (loop (cdrs lists)))))
               last)))))

    ;; As in SRFI 1, f takes the item and then the sum so far.
    (define (reduce f none items)
      (cond ((pair? items) (fold-left (lambda (sum item) (f item sum)) (car items) (cdr items)))
            ((null? items) none)
            (else (%wrong-type 'reduce "a list" items))))

    (define (progression count start step)
      (if (not (and (exact-integer? count) (>= count 0)))
          (%wrong-type 'iota "an exact integer that is not negative" count))
      (do ((index (- count 1) (- index 1))
           (result '() (cons (+ start (* index step)) result)))
          ((< index 0) result)))

    (define iota
      (case-lambda
        ((count) (progression count 0 1))
        ((count start) (progression count start 1))
        ((count start step) (progression count start step))))

    (define (last-pair items)
      (cond ((not (pair? items)) (%wrong-type 'last-pair "a pair" items))
            ((pair? (cdr items)) (last-pair (cdr items)))
            (else items)))

    (define-syntax cons-stream
      (syntax-rules ()
        ((_ first rest) (cons first (delay rest)))))

    (define (stream-pair? object)
      (and (pair? object) (promise? (cdr object))))

    (define (stream-car stream)
      (if (stream-pair? stream) (car stream) (%wrong-type 'stream-car "a stream that is not empty" stream)))

    (define (stream-cdr stream)
      (if (stream-pair? stream)
          (force (cdr stream))
          (%wrong-type 'stream-cdr "a stream that is not empty" stream)))))
