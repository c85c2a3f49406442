;; Continuation marks. The expected values are Racket's, with wcm and ccm as with-continuation-mark on one key.
(define (show value) (write value) (newline))

(show (wcm 1 (wcm 2 (ccm))))
(show (wcm 1 (car (list (wcm 2 (ccm))))))
(show (list (wcm 1 0) (ccm)))

;; Every tail position shares its frame, and no other position does.
(define (marked thunk) (wcm 'inner (thunk)))
(show (wcm 'outer (if #t (begin 0 (let ((x 1)) (cond (x (marked ccm))))) 0)))
(show (wcm 'outer (apply marked (list ccm))))
(show (wcm 'outer (call/cc (lambda (k) (marked ccm)))))
(show (wcm 'outer (call-with-values (lambda () ccm) marked)))
(show (wcm 'outer (let ((marks (marked ccm))) marks)))
(show (wcm 1 (wcm (wcm 2 (ccm)) (ccm))))
(show (let loop ((i 0)) (if (< i 1000) (wcm i (loop (+ i 1))) (ccm))))
(show (let down ((i 0)) (if (< i 3) (wcm i (append (down (+ i 1)) '())) (ccm))))

;; A continuation brings its marks back.
(show (let ((again #f) (seen '()))
        (wcm 'first (begin (call/cc (lambda (k) (set! again k))) (set! seen (cons (ccm) seen))))
        (if (null? (cdr seen)) (wcm 'second (again #f)) seen)))
(show (wcm 1 (list (call/cc (lambda (k) (wcm 2 (k 0)))) (ccm))))

;; A handler sees the marks of the raise.
(define (marks-at-raise thunk)
  (call/cc (lambda (k) (with-exception-handler (lambda (e) (k (ccm))) (lambda () (wcm 'body (list (thunk))))))))
(show (marks-at-raise (lambda () (wcm 'raise (raise 'up)))))
(show (marks-at-raise (lambda () (wcm 'car (list (wcm 'gone (list 1)) (car (length '())))))))
(show (marks-at-raise (lambda () (letrec ((a (begin (wcm 'gone (list 1)) (wcm 'early b))) (b 1)) a))))

;; SRFI 157
(define (marks key) (continuation-mark-set->list (current-continuation-marks) key))
(show (with-continuation-mark 'a 1 (with-continuation-mark 'b 2 (with-continuation-mark 'a 3
        (list (marks 'a) (marks 'b) (marks 'c) (ccm))))))
(define set
  (with-continuation-mark 'a 1 (car (list
    (with-continuation-mark 'c 0 (car (list
      (with-continuation-mark 'a 2 (with-continuation-mark 'b 3 (current-continuation-marks))))))))))
(show (continuation-mark-set->list* set '(a b)))
(show (continuation-mark-set->list* set '(b c) 'none))
(show (list (continuation-mark-set-first set 'a) (continuation-mark-set-first set 'd) (continuation-mark-set-first set 'd 4)))
(show (list (continuation-marks? set) (continuation-marks? '())))
(show (with-continuation-mark 'a 1 (call-with-immediate-continuation-mark 'a list)))
(show (with-continuation-mark 'a 1 (list (call-with-immediate-continuation-mark 'a list)
                                         (call-with-immediate-continuation-mark 'a list 'none))))
