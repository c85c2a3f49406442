;; What the SRFI offers for reading an optional start and end. `who` is a procedure or its name.

(define (substring-spec-ok? text start end)
  (and (string? text) (exact-integer? start) (exact-integer? end) (<= 0 start end (string-length text))))

(define (check-substring-spec who text start end)
  (%check-range who start end (string-size who text)))

(define (string-parse-start+end who text arguments)
  (define (checked rest start end)
    (check-substring-spec who text start end)
    (values rest start end))
  (cond ((null? arguments) (checked '() 0 (string-size who text)))
        ((null? (cdr arguments)) (checked '() (car arguments) (string-size who text)))
        (else (checked (cddr arguments) (car arguments) (cadr arguments)))))

(define (string-parse-final-start+end who text arguments)
  (let-values (((rest start end) (string-parse-start+end who text arguments)))
    (if (null? rest) (values start end) (%wrong-type who "at most a start and an end" arguments))))

(define-syntax let-string-start+end
  (syntax-rules ()
    ((_ (start end) who text arguments body ...)
     (let-values (((start end) (string-parse-final-start+end who text arguments))) body ...))
    ((_ (start end rest) who text arguments body ...)
     (let-values (((rest start end) (string-parse-start+end who text arguments))) body ...))))
