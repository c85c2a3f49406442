;; Marks are seen across prompts, and go with a composable continuation.
;; The expected output is Racket's, with reset-at and shift-at.
(import (scheme base) (scheme write) (srfi 157) (brack prompts))

(define (marks) (continuation-mark-set->list (current-continuation-marks) 'key))
(define-syntax marked (syntax-rules () ((_ mark body) (car (list (with-continuation-mark 'key mark body))))))

(define k (marked 'first (reset (marked 'inside (begin (shift k k) (marks))))))
(write (list (marked 'a (reset (marked 'b (reset (marks))))) (k #f) (marked 'second (k #f)) (marks)))
(newline)
