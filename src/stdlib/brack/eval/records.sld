;; define-record-type for evaluated code, in the form of R7RS and in that of R6RS.
;;
;; Either becomes definitions whose values come from the procedures here. A record holds one vector: its
;; type, the fields of its oldest ancestor, and so on down to its own.
(define-library (brack eval records)
  (import (except (brack primitives) call/cc) (scheme base) (brack eval scopes) (brack eval expander))
  (export define-record-type-keyword)
  (begin
    ;; `size` is the length of the vector. `wrap` makes a record of one, and `unwrap` gives it back, or #f.
    (define-record-type record-type
      (make-type name parent protocol size wrap unwrap)
      type?
      (name type-name)
      (parent type-parent)
      (protocol type-protocol)
      (size type-size)
      (wrap type-wrap)
      (unwrap type-unwrap))

    (define (new-type name count parent protocol)
      (cond ((type? parent)
             (make-type name parent protocol (+ (type-size parent) count) (type-wrap parent) (type-unwrap parent)))
            (parent (%wrong-type name "a parent that evaluated code has defined" parent))
            (else
             (let ((tag (%record-type name)))
               (make-type name #f protocol (+ count 1)
                          (lambda (fields) (%record tag fields))
                          (lambda (object) (and (%record? object tag) (%record-ref object tag 0 name))))))))

    (define (first-index type)
      (if (type-parent type) (type-size (type-parent type)) 1))

    (define (fields-of type object)
      (let ((fields ((type-unwrap type) object)))
        (let search ((own (and fields (vector-ref fields 0))))
          (and own (if (eq? own type) fields (search (type-parent own)))))))

    (define (checked-fields type object who)
      (or (fields-of type object)
          (%wrong-type who (string-append "a record of type " (symbol->string (type-name type))) object)))

    (define (predicate type who)
      (lambda (object) (and (fields-of type object) #t)))

    (define (accessor type who position)
      (let ((index (+ (first-index type) position)))
        (lambda (record) (vector-ref (checked-fields type record who) index))))

    (define (modifier type who position)
      (let ((index (+ (first-index type) position)))
        (lambda (record value) (vector-set! (checked-fields type record who) index value))))

    (define (wrong-count who arguments) (error who "wrong number of arguments:" (length arguments)))

    (define (constructor type who positions)
      (lambda arguments
        (if (not (= (length arguments) (length positions))) (wrong-count who arguments))
        (let ((fields (make-vector (type-size type) (if #f #f))))
          (vector-set! fields 0 type)
          (for-each (lambda (position value) (vector-set! fields (+ position 1) value)) positions arguments)
          ((type-wrap type) fields))))

    (define (r6rs-constructor type who)
      (maker type who (lambda (fields) ((type-wrap type) (list->vector (cons type fields))))))

    ;; The constructor of a type, but that it gives the list of its fields, and its ancestors', to `finish`.
    (define (maker type who finish)
      (define count (- (type-size type) (first-index type)))
      (define (build inherited own)
        (cond ((not (= (length own) count)) (wrong-count who own))
              ((type-parent type)
               (apply (maker (type-parent type) who (lambda (fields) (finish (append fields own)))) inherited))
              (else (finish own))))
      (define (split arguments inherited)
        (if (and (type-parent type) (> (length arguments) count))
            (split (cdr arguments) (cons (car arguments) inherited))
            (build (reverse inherited) arguments)))
      (cond ((not (type-protocol type)) (lambda arguments (split arguments '())))
            ((type-parent type) ((type-protocol type) (lambda inherited (lambda own (build inherited own)))))
            (else ((type-protocol type) (lambda own (build '() own))))))

    (define (quoted datum) (list quote-keyword datum))

    ;; Each field is (name [accessor [modifier]]), and `make` is (name procedure operand ...) or #f.
    (define (definitions name parent protocol make test fields scope)
      (let ((type (make-alias name scope #f)))
        (define (procedure name maker . operands)
          (if name (list (list define-keyword name (append (list maker type (quoted name)) operands))) '()))
        (append (list begin-keyword
                      (list define-keyword type (list new-type (quoted name) (length fields) parent protocol)))
                (if (and make (eq? (car make) name)) '() (list (list define-keyword name type)))
                (if make (apply procedure make) '())
                (procedure test predicate)
                (let next ((fields fields) (position 0))
                  (if (null? fields)
                      '()
                      (let ((names (append (cdar fields) '(#f #f))))
                        (append (procedure (car names) accessor position)
                                (procedure (cadr names) modifier position)
                                (next (cdr fields) (+ position 1)))))))))

    (define (r7rs-definitions name make test specs form scope)
      (let* ((fields (map (lambda (spec) (if (identifier? spec) (list spec) spec)) specs))
             (names (map (lambda (field) (if (<= 1 (length (checked-list field form)) 3) (car field) (malformed form)))
                         fields)))
        (define (position field)
          (- (length names) (length (or (memq field names) (malformed form)))))
        (definitions name #f #f
          (and make
               (list (if (pair? make) (car make) make)
                     constructor
                     (quoted (map position (if (pair? make) (checked-list (cdr make) form) names)))))
          test fields scope)))

    (define (r6rs-definitions names clauses form scope)
      (let ((names (if (identifier? names) (list names (intern "make-" names) (intern names "?")) names)))
        (define (operands keyword)
          (let ((clause (assq keyword clauses))) (if clause (cdr clause) '())))
        (define (operand keyword)
          (and (pair? (operands keyword)) (car (operands keyword))))
        (define (field spec)
          (cond ((identifier? spec) (list spec (intern (car names) "-" spec)))
                ((not (and (or (spelt? spec 'mutable) (spelt? spec 'immutable)) (list? spec) (pair? (cdr spec))))
                 (malformed form))
                ((pair? (cddr spec)) (cdr spec))
                ((spelt? spec 'immutable) (field (cadr spec)))
                (else (append (field (cadr spec)) (list (intern (car names) "-" (cadr spec) "-set!"))))))
        (if (not (= (length (checked-list names form)) 3)) (malformed form))
        (definitions (car names) (operand 'parent) (operand 'protocol) (list (cadr names) r6rs-constructor)
          (car (cddr names)) (map field (operands 'fields)) scope)))

    ;; The operands as an association list, or #f if they are not all clauses of R6RS.
    (define (r6rs-clauses operands)
      (if (null? operands)
          '()
          (let ((keyword (and (list? (car operands)) (pair? (car operands)) (identifier-symbol (caar operands))))
                (rest (r6rs-clauses (cdr operands))))
            (and rest
                 (memq keyword '(fields parent protocol sealed opaque nongenerative))
                 (cons (cons keyword (cdar operands)) rest)))))

    (define-form (define-record-type-keyword form scope) macro
      ((name . operands)
       (cond ((r6rs-clauses operands) => (lambda (clauses) (r6rs-definitions name clauses form scope)))
             ((and (identifier? name) (pair? (cdr operands)))
              (r7rs-definitions name (car operands) (cadr operands) (cddr operands) form scope))
             (else (malformed form)))))))
