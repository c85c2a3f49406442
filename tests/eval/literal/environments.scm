;; Import sets, libraries of the user's, and the environments of R5RS.
(define-library (counter)
  (import (scheme base))
  (export count next! (rename bump bump!))
  (begin
    (define count 0)
    (define hidden 10)
    (define (next!) (set! count (+ count 1)) count)
    (define-syntax bump (syntax-rules () ((_) (begin (set! hidden (+ hidden 1)) hidden))))))

(import (scheme base) (scheme write) (scheme eval) (only (scheme r5rs) null-environment scheme-report-environment))

(define (show . values) (write values) (newline))
(define (outcome form env) (guard (e ((error-object? e) (error-object-message e))) (eval form env)))

(define picked (environment '(prefix (only (scheme base) + if) s:) '(rename (except (scheme base) car) (cdr rest))))
(show (outcome '(s:if 1 (s:+ 1 2)) picked) (outcome '(rest '(1)) picked) (outcome 'car picked) (outcome 'cdr picked))

;; Nothing else imports (counter).
(define counting (environment '(scheme base) '(counter)))
(show (outcome '(begin (next!) (next!) (bump!) (list count (bump!))) counting) (outcome 'hidden counting))

;; What is defined in one environment is not in another.
(eval '(define (list . items) 'mine) counting)
(show (outcome '(list) counting) (outcome '(list) picked) (outcome '(fold + 0 '(1 2)) (environment '(srfi 1) '(scheme base))))

(eval '(define kept 5) (scheme-report-environment 5))
(show (outcome '(* kept 2) (scheme-report-environment 5))
      ((eval '(lambda (f) (let ((x 2)) (f x x))) (null-environment 5)) +)
      (outcome '(+ 1 2) (null-environment 5)))
