;; The derived forms, bodies, records and quasiquotation.
(import (scheme base) (scheme case-lambda) (scheme write))

(define (show . values) (write values) (newline))

(let ((x 1) (loop 2))
  (show (let ((x 2) (y x)) (list x y))
        (let* ((x 2) (y x) (x 3)) (list x y))
        (let* () (define x 4) x)
        (let loop ((n loop) (all '())) (if (= n 0) all (loop (- n 1) (cons n all))))
        (letrec* ((a x) (b (+ a 1))) (define a 5) (list a b))))

(show (and) (and 1 2) (and #f (car 0)) (or) (or #f 2) (or 1 (car 0)) (when 1 2 3) (unless #f 4 5))

(define (classify x)
  (cond ((assv x '((1 . one))) => cdr)
        ((memv x '(2 3)))
        (else 'skipped
              (case x
                (() 'never)
                ((4 a #\c ()) 'listed)
                ((5 100000000000000000000) => -)
                (else => list)))))
(apply show (map classify '(1 2 4 a #\c () 5 100000000000000000000 "s")))

(show (do ((i 0 (+ i 1)) (fixed 'f) (thunks '() (cons (lambda () i) thunks)))
          ((= i 3) 'skipped (cons fixed (map (lambda (thunk) (thunk)) thunks)))))

(let ((a 'outer))
  (show (let-values (((a b) (values 1 2)) ((c . d) (values a 3 4)) (all (values))) (list a b c d all))
        (let*-values (((a b) (values 1 2)) ((a) (values (+ a b)))) a)))

(define-values (first second . others) (values 1 2 3 4))
(let ()
  (define-values () (values))
  (define-values (only) 5)
  (define-values all (values 6 7))
  (show first second others only all))

(define sum (case-lambda (() 0) ((a) a) ((a . rest) (+ a (apply sum rest)))))
(show (sum) (sum 1) (sum 1 2 3))

(define-record-type <node> (node right left) node? (left left set-left!) (mark mark set-mark!) (right right))
(define (fresh-type)
  (define-record-type thing (make) is?)
  (cons make is?))
(let ((n (node 1 2)) (one (fresh-type)) (other (fresh-type)))
  (set-mark! n 3)
  (set-left! n (+ (left n) 10))
  (show (left n) (mark n) (right n) (node? n) (node? 0) ((cdr one) ((car one))) ((cdr one) ((car other)))))

(let ((x 1) (xs '(2 3)))
  (show `(a ,x ,@xs) `(,@xs ,@'() . ,x) `(,@xs b) `#(a ,x ,@xs) `(a . b) `,x `#(a #(,x)))
  (show (equal? `(a `(b ,(c ,x ,@xs) ,@(d ,x))) '(a `(b ,(c 1 2 3) ,@(d 1))))
        (equal? ``,,@xs '`(unquote 2 3))))

(cond-expand ((and r7rs (not no-such-feature) (or)) (show 'wrong))
             ((or (library (no such library)) (not (library (scheme base)))) (show 'wrong))
             (else (define chosen 'else)))
(show chosen (cond-expand (r7rs 1 2)))
