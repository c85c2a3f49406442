;; SRFI 8: receive.
(define-library (srfi 8)
  (import (brack primitives) (brack syntax))
  (export receive)
  (begin
    (define-syntax receive
      (syntax-rules ()
        ((_ formals producer body0 body ...) (let-values ((formals producer)) body0 body ...))))))
