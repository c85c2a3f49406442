;; The small forms that other Schemes have built in.
(define-library (brack script syntax)
  (import (except (brack primitives) call/cc) (brack syntax) (brack control))
  (export (rename lambda λ) named-lambda fluid-let define-syntax-rule (rename define define-integrable)
          (rename let/cc letcc) (rename call/cc call/1cc) (rename load load-relative)
          declare load-option)
  (begin
    (define-syntax named-lambda
      (syntax-rules ()
        ((_ (name . formals) body0 body ...) (lambda formals body0 body ...))))

    (define-syntax fluid-let
      (syntax-rules ()
        ((_ ((name value) ...) body0 body ...) (swapping ((name value) ...) () (let () body0 body ...)))))

    ;; Gives each variable a spare, which holds its other value while control is outside or inside.
    (define-syntax swapping
      (syntax-rules ()
        ((_ () () body) body)
        ((_ () ((name value spare) ...) body)
         (let ((spare value) ...)
           (define (swap!)
             (let ((present name)) (set! name spare) (set! spare present))
             ...)
           (dynamic-wind swap! (lambda () body) swap!)))
        ((_ ((name value) binding ...) (done ...) body)
         (swapping (binding ...) (done ... (name value spare)) body))))

    (define-syntax define-syntax-rule
      (syntax-rules ()
        ((_ (name . pattern) template) (define-syntax name (syntax-rules () ((_ . pattern) template))))))

    ;; Advice to another compiler, and a request for an optional part of MIT Scheme.
    (define-syntax declare
      (syntax-rules ()
        ((_ (advice ...) ...) (if #f #f))))

    (define (load-option name) (if #f #f))))
