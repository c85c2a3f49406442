;; The top-level variables of evaluated code, and the environments that hold them.
(define-library (brack eval globals)
  (import (scheme base) (only (brack hashing) symbol-hash))
  (export absent global? global-name global-value global-ref global-set! global-define!
          global-origin global-unbound? constant-global accessor-global unbound-global
          new-environment environment? environment-find environment-lookup environment-variable
          environment-bind! environment-import! environment-names environment-name-of
          set-environment-fallback!)
  (begin
    ;; What a variable holds while it has no value of its own.
    (define absent (list 'absent))

    ;; A variable of the compiled program has a getter and a setter. So has an import, whose `source`
    ;; is the library's variable: each environment has a global of its own for it, so that a definition
    ;; there is seen by the code that was expanded before, and not by the library.
    (define-record-type global
      (make-global name value getter setter source)
      global?
      (name global-name)
      (value global-value set-global-value!)
      (getter global-getter set-global-getter!)
      (setter global-setter set-global-setter!)
      (source global-source set-global-source!))

    (define (unbound-global name) (make-global name absent #f #f #f))

    ;; A value that never changes has no name.
    (define (constant-global value) (make-global #f value #f #f #f))

    (define (accessor-global name getter setter)
      (make-global name absent getter (or setter (lambda (value) (error "cannot assign" name))) #f))

    (define (global-unbound? global)
      (and (eq? (global-value global) absent) (not (global-getter global))))

    (define (global-origin global)
      (if (global-source global) (global-origin (global-source global)) global))

    (define (global-ref global)
      (cond ((not (eq? (global-value global) absent)) (global-value global))
            ((global-getter global) ((global-getter global)))
            (else (error "unbound variable:" (global-name global)))))

    (define (global-set! global value)
      (cond ((global-setter global) ((global-setter global) value))
            (else (global-ref global) (set-global-value! global value))))

    (define (global-define! global value)
      (when (global-source global)
        (set-global-source! global #f)
        (set-global-setter! global #f))
      (if (global-setter global)
          ((global-setter global) value)
          (set-global-value! global value)))

    (define (import-into! global source)
      (let ((changes? (global-name (global-origin source))))
        (set-global-source! global source)
        (set-global-value! global (if changes? absent (global-ref source)))
        (set-global-getter! global (lambda () (global-ref source)))
        (set-global-setter! global (and changes? (lambda (value) (global-set! source value))))
        global))

    ;; A binding is a global or a keyword. The table has those that are defined or have been looked up.
    ;; `imports` is a list of association lists, latest first. The fallback gives a binding, or #f, for
    ;; a name that is in neither.
    (define-record-type environment
      (make-environment table imports fallback)
      environment?
      (table environment-table)
      (imports environment-imports set-environment-imports!)
      (fallback environment-fallback set-environment-fallback!))

    (define buckets 127)

    (define (new-environment)
      (make-environment (make-vector buckets '()) '() (lambda (name) #f)))

    (define (entry environment name)
      (assq name (vector-ref (environment-table environment) (modulo (symbol-hash name) buckets))))

    (define (entries environment)
      (do ((index 0 (+ index 1))
           (all '() (append (vector-ref (environment-table environment) index) all)))
          ((= index buckets) all)))

    (define (environment-bind! environment name binding)
      (let ((old (entry environment name))
            (table (environment-table environment))
            (index (modulo (symbol-hash name) buckets)))
        (if old
            (set-cdr! old binding)
            (vector-set! table index (cons (cons name binding) (vector-ref table index))))
        binding))

    (define (bind-import! environment name binding)
      (environment-bind! environment
                         name
                         (if (global? binding) (import-into! (unbound-global name) binding) binding)))

    ;; The binding of a name that is defined or imported, or else #f.
    (define (environment-find environment name)
      (cond ((entry environment name) => cdr)
            (else (let search ((imports (environment-imports environment)))
                    (cond ((null? imports) #f)
                          ((assq name (car imports)) => (lambda (import) (bind-import! environment name (cdr import))))
                          (else (search (cdr imports))))))))

    ;; A name that has no binding gets a global, which a later definition may fill.
    (define (environment-lookup environment name)
      (cond ((environment-find environment name))
            (((environment-fallback environment) name) => (lambda (binding) (bind-import! environment name binding)))
            (else (environment-bind! environment name (unbound-global name)))))

    ;; The global that a definition of the name fills. Until it has, the fallback may still give a value.
    (define (environment-variable environment name)
      (define (earlier-value)
        (let ((binding ((environment-fallback environment) name)))
          (global-ref (if (global? binding) binding (unbound-global name)))))
      (let ((binding (environment-find environment name)))
        (if (global? binding)
            binding
            (environment-bind! environment name (make-global name absent earlier-value #f #f)))))

    (define (environment-import! environment exports)
      (set-environment-imports! environment (cons exports (environment-imports environment)))
      (for-each (lambda (entry)
                  (let ((old (cdr entry))
                        (new (assq (car entry) exports)))
                    (cond ((not new))
                          ((not (and (global? old) (global? (cdr new)))) (bind-import! environment (car new) (cdr new)))
                          ((and (global-setter old) (not (global-source old))) (bind-import! environment (car new) (cdr new)))
                          (else (import-into! old (cdr new))))))
                (entries environment)))

    ;; A name under which the binding is imported, or #f.
    (define (environment-name-of environment binding)
      (let search ((imports (apply append (environment-imports environment))))
        (and (pair? imports)
             (if (eq? (cdar imports) binding) (caar imports) (search (cdr imports))))))

    ;; The names that are bound, perhaps more than once each.
    (define (environment-names environment)
      (let collect ((rest (entries environment))
                    (names (map car (apply append (environment-imports environment)))))
        (cond ((null? rest) names)
              ((and (global? (cdar rest)) (global-unbound? (cdar rest))) (collect (cdr rest) names))
              (else (collect (cdr rest) (cons (caar rest) names))))))))
