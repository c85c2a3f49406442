;; SRFI 26: procedures with some arguments filled in.
(define-library (srfi 26)
  (import (brack primitives) (brack syntax))
  (export cut cute)
  (begin
    (define-syntax cut
      (syntax-rules ()
        ((_ operator operand ...) (fill-slots late (operator operand ...) () ()))))

    (define-syntax cute
      (syntax-rules ()
        ((_ operator operand ...) (fill-slots early (operator operand ...) () ()))))

    ;; Moves each part to the call. A slot becomes a parameter; an early expression is bound outside.
    (define-syntax fill-slots
      (syntax-rules (<> <...> early)
        ((_ time () parameters call) (lambda parameters call))
        ((_ time (<...>) (parameter ...) (done ...)) (lambda (parameter ... . rest) (apply done ... rest)))
        ((_ time (<> part ...) (parameter ...) (done ...))
         (fill-slots time (part ...) (parameter ... slot) (done ... slot)))
        ((_ early (expression part ...) parameters (done ...))
         (let ((value expression)) (fill-slots early (part ...) parameters (done ... value))))
        ((_ time (expression part ...) parameters (done ...))
         (fill-slots time (part ...) parameters (done ... expression)))))))
