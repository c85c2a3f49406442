;; What the tests of the libraries are written with. A check that holds prints nothing.
;;   (is expression datum)          its value is equal? to the datum
;;   (are expression datum ...)     so are its several values
;;   (fails expression message)     it raises an error object with this message
(define-library (checks)
  (import (scheme base) (scheme write))
  (export is are fails returns-twice report)
  (begin
    (define made 0)

    (define (compare got expected)
      (set! made (+ made 1))
      (unless (equal? got expected)
        (write (list 'check made 'expected expected 'got got))
        (newline)))

    (define-syntax is
      (syntax-rules ()
        ((_ expression datum) (compare expression 'datum))))

    (define-syntax are
      (syntax-rules ()
        ((_ expression datum ...) (compare (call-with-values (lambda () expression) list) '(datum ...)))))

    (define (message-of thunk)
      (guard (object ((error-object? object) (error-object-message object)))
        (list 'returned (thunk))))

    (define-syntax fails
      (syntax-rules ()
        ((_ expression message) (compare (message-of (lambda () expression)) message))))

    ;; Calls (run choose). The first call of (choose a b) returns a, and once run has returned, it
    ;; returns again with b. Later calls return a. Gives both results of run.
    (define (returns-twice run)
      (define again #f)
      (define results '())
      (define (choose first second)
        (if again first (call/cc (lambda (k) (set! again (lambda () (k second))) first))))
      (let ((result (run choose)))
        (set! results (cons result results))
        (if (null? (cdr results)) (again) (reverse results))))

    (define (report)
      (write made)
      (display " checks\n"))))
