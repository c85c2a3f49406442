;; What evaluated code sees of the compiled program.
;;
;; A program that reaches eval starts with calls of these procedures, which src/expand/reflect.rs writes.
;; They number the bindings from 0, and then say which names in which environments have which numbers.
(define-library (brack eval linked)
  (import (scheme base) (brack eval globals) (brack eval scopes) (brack eval rules) (brack eval imports))
  (export interaction link-bindings! linked-variable linked-macro link-library! link-interaction!
          interaction-ref interaction-set!)
  (begin
    (define interaction (new-environment))

    (define pending '())

    (define bindings #f)

    ;; Each object is a binding, or else the value of a variable that never changes.
    (define (link-bindings! . objects)
      (for-each (lambda (object)
                  (set! pending
                        (cons (if (or (keyword? object) (global? object)) object (constant-global object)) pending)))
                objects))

    (define (binding number)
      (if (not bindings) (set! bindings (list->vector (reverse pending))))
      (vector-ref bindings number))

    (define (with-bindings names)
      (map (lambda (entry) (cons (car entry) (binding (cdr entry)))) names))

    (define linked-variable accessor-global)

    ;; `names` says what the symbols of the spec mean, or is #f if it stands in the program's own file.
    ;; Each of `aliases` is (symbol name number): a symbol that stands for an identifier that another macro
    ;; made, with its spelling and its binding or #f.
    (define (linked-macro spec names aliases)
      (define procedure #f)
      (define (compile)
        (let ((home (if names (new-environment) interaction)))
          (define (alias name number) (make-alias name home (and number (binding number))))
          (if names (environment-import! home (with-bindings names)))
          (rules-procedure (substitute spec (map (lambda (entry) (cons (car entry) (apply alias (cdr entry)))) aliases))
                           home)))
      (make-keyword 'macro
                    (lambda (form scope)
                      (if (not procedure) (set! procedure (compile)))
                      (procedure form scope))))

    (define (substitute form aliases)
      (cond ((null? aliases) form)
            ((pair? form) (spend!) (cons (substitute (car form) aliases) (substitute (cdr form) aliases)))
            ((vector? form) (list->vector (substitute (vector->list form) aliases)))
            ((assq form aliases) => cdr)
            (else form)))

    (define (link-library! name exports)
      (declare-library! name (lambda () (with-bindings exports))))

    ;; To define one of the program's own variables is to assign it. The other names are as if imported.
    (define (link-interaction! variables others)
      (environment-import! interaction (with-bindings others))
      (for-each (lambda (entry) (environment-bind! interaction (car entry) (cdr entry))) (with-bindings variables)))

    ;; For a name that a script uses, and leaves to evaluated code to define.
    (define (interaction-variable name)
      (let ((binding (environment-lookup interaction name)))
        (if (global? binding)
            binding
            (error "a macro that is defined at run time cannot be used by compiled code:" name))))

    (define (interaction-ref name) (global-ref (interaction-variable name)))

    (define (interaction-set! name value) (global-set! (interaction-variable name) value))))
