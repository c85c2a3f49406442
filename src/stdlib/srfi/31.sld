;; SRFI 31: rec, for an expression that refers to its own value.
(define-library (srfi 31)
  (import (brack primitives))
  (export rec)
  (begin
    (define-syntax rec
      (syntax-rules ()
        ((_ (name . formals) body0 body ...) (rec name (lambda formals body0 body ...)))
        ((_ name value) (letrec ((name value)) name))))))
