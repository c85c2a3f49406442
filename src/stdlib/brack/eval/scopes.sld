;; Identifiers and what they mean in evaluated code: the whole of its hygiene.
;;
;; Each use of a macro turns the identifiers of its template into aliases. An alias is new, so binding
;; it captures nothing. Where nothing has bound it, it means what its name means in the macro's scope.
(define-library (brack eval scopes)
  (import (scheme base) (scheme case-lambda) (brack eval globals))
  (export make-alias identifier? identifier-symbol strip circular? intern spelt?
          make-keyword keyword? keyword-kind keyword-procedure define-form
          local? local-name local-index local-checked? local-distance
          new-scope scope-size bind! bind-variable! find-binding lookup same-binding? imported-name
          syntax-fault malformed checked-list spend! reset-budget!)
  (begin
    ;; `global` is the binding that a definition at the top level has given it, if any.
    (define-record-type alias
      (make-alias name scope global)
      alias?
      (name alias-name)
      (scope alias-scope)
      (global alias-global set-alias-global!))

    (define (identifier? form) (or (symbol? form) (alias? form)))

    (define (identifier-symbol form)
      (if (alias? form) (identifier-symbol (alias-name form)) form))

    ;; Whether the form is a list that starts with an identifier of this spelling.
    (define (spelt? form symbol)
      (and (pair? form) (eq? (identifier-symbol (car form)) symbol)))

    ;; For the names that prefix and define-record-type make up. Unlike any other use of string->symbol,
    ;; this one does not make the translator link every name; see src/expand/vocabulary.rs.
    (define (intern . parts)
      (string->symbol
       (apply string-append
              (map (lambda (part) (if (string? part) part (symbol->string (identifier-symbol part)))) parts))))

    ;; The form as data. Whatever holds no alias stays the object that it is.
    (define (strip form)
      (define (walk form)
        (cond ((pair? form)
               (let* ((head (walk (car form))) (tail (walk (cdr form))))
                 (if (and (eq? head (car form)) (eq? tail (cdr form))) form (cons head tail))))
              ((vector? form)
               (let* ((items (vector->list form)) (stripped (walk items)))
                 (if (eq? stripped items) form (list->vector stripped))))
              (else (identifier-symbol form))))
      (if (circular? form) form (walk form)))

    ;; Brent's method, along each path: the landmark moves whenever the depth has doubled.
    (define (circular? form)
      (let visit ((form form) (landmark #f) (depth 1) (limit 1))
        (define (inside part)
          (if (= depth limit)
              (visit part form (+ depth 1) (* 2 limit))
              (visit part landmark (+ depth 1) limit)))
        (cond ((not (or (pair? form) (vector? form))) #f)
              ((eq? form landmark) #t)
              ((pair? form) (or (inside (car form)) (inside (cdr form))))
              (else (inside (vector->list form))))))

    ;; The procedure takes a form and its scope. What it gives depends on the kind:
    ;;   macro        another form
    ;;   expression   a node; see (brack eval nodes)
    ;;   sequence     the forms that it stands for
    ;;   definition   once it has bound its names, a thunk that gives a node
    (define-record-type keyword
      (make-keyword kind procedure)
      keyword?
      (kind keyword-kind)
      (procedure keyword-procedure))

    ;; The clauses are those of a case-lambda, and take the operands of the form.
    (define-syntax define-form
      (syntax-rules ()
        ((_ (name form scope) kind clause ...)
         (define name
           (make-keyword 'kind
                         (lambda (form scope)
                           (apply (case-lambda clause ... (others (malformed form)))
                                  (checked-list (cdr form) form))))))))

    ;; A scope is an environment, or one of these inside another scope. If it has variables, then at run
    ;; time it has a frame: a vector of the next frame outwards and their values.
    (define-record-type scope
      (make-scope parent bindings size)
      scope?
      (parent scope-parent)
      (bindings scope-bindings set-scope-bindings!)
      (size scope-size set-scope-size!))

    (define (new-scope parent) (make-scope parent '() 0))

    ;; It is checked if it may be read before it has a value.
    (define-record-type local
      (make-local name scope index checked?)
      local?
      (name local-name)
      (scope local-scope)
      (index local-index)
      (checked? local-checked?))

    ;; How many frames out from that of the scope the variable is.
    (define (local-distance local scope)
      (do ((scope scope (scope-parent scope))
           (distance 0 (if (= (scope-size scope) 0) distance (+ distance 1))))
          ((eq? scope (local-scope local)) distance)))

    (define (bind! name binding scope)
      (cond ((not (identifier? name)) (syntax-fault "expected a name, got" name))
            ((scope? scope)
             (if (assq name (scope-bindings scope)) (syntax-fault "a name is bound twice:" name))
             (set-scope-bindings! scope (cons (cons name binding) (scope-bindings scope))))
            ((alias? name) (set-alias-global! name binding))
            (else (environment-bind! scope name binding)))
      binding)

    (define (bind-variable! name checked? scope)
      (cond ((scope? scope)
             (set-scope-size! scope (+ (scope-size scope) 1))
             (bind! name (make-local (identifier-symbol name) scope (scope-size scope) checked?) scope))
            ((symbol? name) (environment-variable scope name))
            ((and (alias? name) (global? (alias-global name))) (alias-global name))
            (else (bind! name (unbound-global (identifier-symbol name)) scope))))

    (define (resolve name scope at-top-level)
      (cond ((scope? scope)
             (let ((entry (assq name (scope-bindings scope))))
               (if entry (cdr entry) (resolve name (scope-parent scope) at-top-level))))
            ((alias? name) (or (alias-global name) (resolve (alias-name name) (alias-scope name) at-top-level)))
            (else (at-top-level scope name))))

    (define (lookup name scope) (resolve name scope environment-lookup))

    ;; Gives #f for what is no identifier, or is unbound.
    (define (find-binding form scope)
      (let ((binding (and (identifier? form) (resolve form scope environment-find))))
        (if (global? binding)
            (and (not (global-unbound? binding)) (global-origin binding))
            binding)))

    ;; A name that the keyword has where the unbound identifier was written, or #f.
    (define (imported-name keyword unbound scope)
      (let ((name (resolve unbound scope (lambda (environment name) (environment-name-of environment keyword)))))
        (and (symbol? name) name)))

    (define (same-binding? name scope other other-scope)
      (let ((binding (find-binding name scope)))
        (and (eq? binding (find-binding other other-scope))
             (or binding (eq? (identifier-symbol name) (identifier-symbol other))))))

    (define (syntax-fault message form) (error message (strip form)))

    (define (malformed form) (syntax-fault "malformed form:" form))

    (define (checked-list part form) (if (list? part) part (malformed form)))

    ;; Ends the expansion of circular code, and of a macro that never stops.
    (define budget 0)

    (define (reset-budget!) (set! budget 250000))

    (define (spend!)
      (set! budget (- budget 1))
      (if (< budget 0) (error "the expansion of this form is too large, or never ends")))))
