;; Each fault of evaluated code is an error object.
(define (outcome form)
  (write (guard (e ((error-object? e) (cons (error-object-message e) (error-object-irritants e)))) (eval form)))
  (newline))

(for-each outcome
          '(nowhere
            (set! nowhere 1)
            (car 5)
            (5)
            ((lambda (a) a))
            (letrec ((a b) (b 1)) a)
            ()
            (car . 1)
            (if)
            if
            (else)
            (let ((a)) a)
            (lambda (a a) a)
            (lambda (1) 1)
            (lambda () (define a 1))
            (if (define a 1) 2)
            (cond 1)
            `,@a
            (define-syntax m 1)
            (define-syntax m (syntax-rules () ((_ a ...) a)))
            (let-syntax ((m (syntax-rules () ((_ (a ...) (b ...)) '((a b) ...))))) (m (1) ()))
            (let-syntax ((m (syntax-rules () ((_ a) (syntax-error "bad" a))))) (m x))
            (let () (define-record-type t (make) t? (a t-a)) (t-a 1))
            (import (no such))
            (eval 1 2)))
(eval '(vector-ref (vector) 0))
