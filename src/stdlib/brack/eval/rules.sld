;; The macros of evaluated code: syntax-rules, and the forms that bind keywords.
(define-library (brack eval rules)
  (import (scheme base) (brack eval scopes) (brack eval nodes) (brack eval expander))
  (export rules-procedure auxiliary-keyword ellipsis-keyword underscore-keyword syntax-rules-keyword
          define-syntax-keyword let-syntax-keyword letrec-syntax-keyword syntax-error-keyword)
  (begin
    ;; A keyword that means something only inside another form.
    (define (auxiliary-keyword)
      (make-keyword 'expression (lambda (form scope) (syntax-fault "a keyword is out of place:" form))))

    (define ellipsis-keyword (auxiliary-keyword))
    (define underscore-keyword (auxiliary-keyword))
    (define syntax-rules-keyword (auxiliary-keyword))

    ;; The procedure of the macro that this syntax-rules form, which stands in `home`, describes.
    (define (rules-procedure spec home)
      (let* ((custom (and (pair? (cdr spec)) (identifier? (cadr spec)) (cadr spec)))
             (operands (checked-list (if custom (cddr spec) (cdr spec)) spec))
             (literals (checked-list (and (pair? operands) (car operands)) spec)))
        (define (ellipsis-test in-pattern?)
          (lambda (form)
            (and (not (memq form literals))
                 (if custom (eq? form custom) (special? form ellipsis-keyword '... in-pattern? home)))))
        (define (compile-rule rule)
          (if (not (pair? (car rule))) (malformed spec))
          (let-values (((matcher variables) (compile-pattern (cdar rule) literals (ellipsis-test #t) home)))
            (cons matcher (compile-template (cadr rule) variables (ellipsis-test (has-dots? (cdar rule)))))))
        (let ((rules (map compile-rule (checked-bindings (cdr operands) spec))))
          (lambda (form scope)
            (let try ((rules rules))
              (cond ((null? rules) (malformed form))
                    (((caar rules) (cdr form) scope '())
                     => (lambda (matches) ((cdar rules) matches (renamer home))))
                    (else (try (cdr rules)))))))))

    ;; The names ... and _ serve without being imported, unless they are imported under others. After an
    ;; import with a prefix, they still serve in a rule whose pattern has them.
    (define (special? form keyword spelling in-pattern? home)
      (cond ((find-binding form home) => (lambda (binding) (eq? binding keyword)))
            ((not (eq? (identifier-symbol form) spelling)) #f)
            ((imported-name keyword form home)
             => (lambda (other) (and in-pattern? (ends-with? (symbol->string other) (symbol->string spelling)))))
            (else #t)))

    (define (ends-with? text end)
      (let ((start (- (string-length text) (string-length end))))
        (and (>= start 0) (equal? (substring text start (string-length text)) end))))

    (define (has-dots? pattern)
      (cond ((pair? pattern) (or (has-dots? (car pattern)) (has-dots? (cdr pattern))))
            ((vector? pattern) (has-dots? (vector->list pattern)))
            (else (eq? (identifier-symbol pattern) '...))))

    ;; Gives each identifier one new alias.
    (define (renamer home)
      (let ((aliases '()))
        (lambda (name)
          (cond ((assq name aliases) => cdr)
                (else (set! aliases (cons (cons name (make-alias name home #f)) aliases))
                      (cdar aliases))))))

    (define (pair-count form)
      (do ((form form (cdr form))
           (count 0 (+ count 1)))
          ((not (pair? form)) count)
        (spend!)))

    ;; Gives a matcher, and each variable with the ellipses that it is under, innermost first. A matcher
    ;; takes a form, its scope and an association list of matches, and extends that or gives #f.
    (define (compile-pattern pattern literals ellipsis? home)
      (define variables '())
      (define (compile pattern under)
        (spend!)
        (cond ((identifier? pattern) (compile-identifier pattern under))
              ((vector? pattern)
               (let ((items (compile (vector->list pattern) under)))
                 (lambda (form scope matches) (and (vector? form) (items (vector->list form) scope matches)))))
              ((not (pair? pattern)) (lambda (form scope matches) (and (equal? form pattern) matches)))
              ((and (pair? (cdr pattern)) (ellipsis? (cadr pattern))) (compile-repetition pattern under))
              (else
               (let* ((head (compile (car pattern) under)) (tail (compile (cdr pattern) under)))
                 (lambda (form scope matches)
                   (let ((matches (and (pair? form) (head (car form) scope matches))))
                     (and matches (tail (cdr form) scope matches))))))))
      (define (compile-identifier name under)
        (cond ((memq name literals)
               (lambda (form scope matches) (and (identifier? form) (same-binding? form scope name home) matches)))
              ((or (ellipsis? name) (assq name variables)) (syntax-fault "out of place in a pattern:" name))
              ((special? name underscore-keyword '_ #t home) (lambda (form scope matches) matches))
              (else (set! variables (cons (cons name under) variables))
                    (lambda (form scope matches) (cons (cons name form) matches)))))
      (define (compile-repetition pattern under)
        (let* ((earlier variables)
               (item (compile (car pattern) (cons pattern under)))
               (names (map car (newer variables earlier)))
               (rest (compile (cddr pattern) under))
               (reserved (pair-count (cddr pattern))))
          (lambda (form scope matches)
            (let repeat ((form form) (spare (- (if (list? form) (length form) (pair-count form)) reserved)) (turns '()))
              (if (> spare 0)
                  (let ((turn (item (car form) scope '())))
                    (and turn (repeat (cdr form) (- spare 1) (cons turn turns))))
                  (let ((turns (reverse turns)))
                    (define (column name) (cons name (map (lambda (turn) (cdr (assq name turn))) turns)))
                    (rest form scope (append (map column names) matches))))))))
      (let ((matcher (compile pattern '())))
        (values matcher variables)))

    ;; The items that have been put in front of `earlier`.
    (define (newer items earlier)
      (if (eq? items earlier) '() (cons (car items) (newer (cdr items) earlier))))

    ;; Gives a builder, which takes the matches and a renamer. An occurrence of a variable is a new pair of
    ;; its name and the ellipses that it still needs. While an ellipsis steps through it, it has a match
    ;; of its own.
    (define (compile-template template variables ellipsis?)
      (define occurrences '())
      (define (compile template ellipsis?)
        (spend!)
        (cond ((assq template variables)
               => (lambda (variable)
                    (let ((occurrence (cons template (cdr variable))))
                      (set! occurrences (cons occurrence occurrences))
                      (lambda (matches rename) (match-of occurrence matches)))))
              ((ellipsis? template) (syntax-fault "out of place in a template:" template))
              ((identifier? template) (lambda (matches rename) (rename template)))
              ((vector? template)
               (let ((items (compile (vector->list template) ellipsis?)))
                 (lambda (matches rename) (list->vector (items matches rename)))))
              ((not (pair? template)) (lambda (matches rename) template))
              ((and (ellipsis? (car template)) (list? template) (= (length template) 2))
               (compile (cadr template) (lambda (form) #f)))
              (else (compile-list template ellipsis?))))
      (define (compile-list template ellipsis?)
        (let* ((earlier occurrences)
               (item (compile (car template) ellipsis?)))
          (let repeat ((rest (cdr template))
                       (items (lambda (matches rename) (list (item matches rename)))))
            (if (and (pair? rest) (ellipsis? (car rest)))
                (repeat (cdr rest) (repeated items (take-drivers! (newer occurrences earlier) template)))
                (let ((tail (compile rest ellipsis?)))
                  (lambda (matches rename) (append (items matches rename) (tail matches rename))))))))
      (let ((builder (compile template ellipsis?)))
        (for-each (lambda (occurrence)
                    (if (pair? (cdr occurrence)) (syntax-fault "too few ellipses follow" (car occurrence))))
                  occurrences)
        builder))

    (define (match-of occurrence matches)
      (cdr (or (assq occurrence matches) (assq (car occurrence) matches))))

    ;; An ellipsis steps through each occurrence before it that needs one, but for an occurrence whose
    ;; ellipsis in the pattern is around that of another.
    (define (take-drivers! occurrences template)
      (let* ((around (apply append (map (lambda (one) (if (pair? (cdr one)) (cddr one) '())) occurrences)))
             (drivers (apply append
                             (map (lambda (one) (if (or (null? (cdr one)) (memq (cadr one) around)) '() (list one)))
                                  occurrences))))
        (if (null? drivers) (syntax-fault "an ellipsis has nothing to repeat:" template))
        (for-each (lambda (driver) (set-cdr! driver (cddr driver))) drivers)
        drivers))

    (define (repeated items drivers)
      (lambda (matches rename)
        (let ((columns (map (lambda (driver) (cons driver (match-of driver matches))) drivers)))
          (for-each (lambda (column)
                      (if (not (= (length column) (length (car columns))))
                          (syntax-fault "a macro repeats sequences of different lengths:" (map cdr columns))))
                    (cdr columns))
          (let turn ((columns columns))
            (spend!)
            (if (null? (cdar columns))
                '()
                (append (items (append (map (lambda (column) (cons (car column) (cadr column))) columns) matches) rename)
                        (turn (map (lambda (column) (cons (car column) (cddr column))) columns))))))))

    ;; The keyword that `spec` describes or names.
    (define (transformer spec scope)
      (expand-head spec
                   scope
                   (lambda (spec keyword)
                     (cond ((eq? keyword syntax-rules-keyword) (make-keyword 'macro (rules-procedure spec scope)))
                           ((head-keyword (list spec) scope))
                           (else (syntax-fault "a macro is written with syntax-rules, and this is not one:" spec))))))

    (define-form (define-syntax-keyword form scope) definition
      ((name spec)
       (bind! name (transformer spec scope) scope)
       (lambda () unspecified-node)))

    (define (bind-keywords bindings body scope home form)
      (for-each (lambda (binding) (bind! (car binding) (transformer (cadr binding) home) scope))
                (checked-bindings bindings form))
      (expand-body body scope form))

    (define-form (let-syntax-keyword form outer) expression
      ((bindings . body) (bind-keywords bindings body (new-scope outer) outer form)))

    (define-form (letrec-syntax-keyword form outer) expression
      ((bindings . body) (let ((scope (new-scope outer))) (bind-keywords bindings body scope scope form))))

    (define-form (syntax-error-keyword form scope) macro
      ((message . irritants) (apply error (strip message) (strip irritants))))))
