;; The forms of evaluated code, in an environment that is named by literals. The expected output is Guile's,
;; but for the last line: Guile cannot evaluate a circular constant.
(import (scheme base) (scheme write) (scheme eval))

(define env (environment '(scheme base) '(scheme case-lambda) '(scheme lazy)))
(define (show . forms) (write (map (lambda (form) (eval form env)) forms)) (newline))

(show 1 "text" #\a '#(1 a) ''(a . b) '(if #f 1 2) '(and) '(and 1 2) '(or) '(or #f 3) '(begin 1 2) '(when 1 2))
(show '((lambda () 0)) '((lambda (a b c d) (list d c b a)) 1 2 3 4) '((lambda (a . b) b) 1 2 3) '((lambda a a))
      '(map (case-lambda ((a) 'one) ((a b . c) c)) '(1) '(2) '(3)))
(show '(let ((x 1)) (let ((x 2) (y x)) (let* ((x (+ x y)) (x (* x x))) (list x y))))
      '(let loop ((i 0) (all '())) (if (= i 3) all (loop (+ i 1) (cons i all))))
      '(letrec ((even? (lambda (n) (or (= n 0) (odd? (- n 1))))) (odd? (lambda (n) (and (> n 0) (even? (- n 1)))))) (odd? 7))
      '(letrec* ((a 1) (b (+ a 1))) b)
      '(do ((i 0 (+ i 1)) (sum 0 (+ sum i))) ((= i 5) sum)))
(show '(let ((a 'outer)) (let-values (((a . b) (values 1 2)) ((c) (values a))) (list a b c)))
      '(let*-values (((a b) (values 1 2)) (c (values b a))) c)
      '(let () (define-values (a b . c) (values 1 2 3)) (define (f) (g)) (define (g) (set! a 5)) (f) (list a b c)))
(show '(cond (#f 1) ((assv 2 '((2 . b))) => cdr)) '(cond (5)) '(case 3 ((1 2) 'low) ((3) => -) (else 'high))
      '(case 9 ((1) 1) (else => list)) '(let ((=> #f)) (cond (#t => 'ok))))
(show '`(1 ,(+ 1 1) ,@(list 3 4) . ,(list 5)) '`#(a ,@'(b c)) '(equal? `(1 `(2 ,(3 ,(+ 2 2)))) '(1 `(2 ,(3 4)))))
(show '(let () (define-record-type point (make-point y x) point? (x px set-px!) (y py))
         (let ((p (make-point 1 2))) (set-px! p 3) (list (px p) (py p) (point? p) (point? 0)))))
(show '(force (delay (+ 1 2))) '(cond-expand ((and r7rs (not (library (no such)))) 'yes) (else 'no)))

;; Hygiene
(show '(let-syntax ((swap! (syntax-rules () ((_ a b) (let ((t a)) (set! a b) (set! b t))))))
         (let ((t 1) (let 2)) (swap! t let) (list t let)))
      '(let ((x 'outer)) (let-syntax ((m (syntax-rules () ((_) x)))) (let ((x 'inner)) (m))))
      '(letrec-syntax ((flip (syntax-rules () ((_ (a b ...) ... #(c) . d) '((b ... a) ... c d (... ...))))))
         (flip (1 2 3) (4) #(5) . 6)))

;; Data that are not written in the form are passed through as they are.
(define shared (list 1 2))
(set-cdr! (cdr shared) shared)
(write (list (eq? shared (eval (list 'quote shared) env)) (call-with-values (lambda () (eval '(values 1 2) env)) list)))
(newline)
