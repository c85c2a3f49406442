;; Writes some files, and loads them by names that it computes.
(define (show . values) (write values) (newline))
(define (write-file name . forms) (call-with-output-file name (lambda (port) (for-each (lambda (form) (write form port)) forms))))
(define (load-it name) (load (string-append name ".scm")))

(define total 1)
(write-file "part.txt" '(define (part) 'included))
(write-file "inner.scm" '(set! total (* total 2)))
(write-file "outer.scm"
            '(define-syntax again (syntax-rules () ((_ form) (begin form form))))
            '(again (load "inner"))
            '(define-library (shapes) (import (scheme base)) (export part) (include "part.txt"))
            '(import (prefix (shapes) shapes-))
            '(define (loaded) (list total (shapes-part))))
(load-it "outer")
(show (loaded))
(show (guard (e ((file-error? e) 'missing)) (load-it "absent")))

;; Any name can be read, so all that a script sees is there.
(show (eval (read)) (eval (read) (environment (read))))
