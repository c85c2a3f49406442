;; Turns the forms of evaluated code into nodes: expressions, bodies, and the keywords that bind names.
;;
;; As in src/expand, a body takes two rounds. The first finds what it defines, and the second expands
;; the values.
(define-library (brack eval expander)
  (import (scheme base) (brack eval globals) (brack eval scopes) (brack eval nodes))
  (export run-forms expand expand-all expand-body head-keyword expand-head checked-bindings
          quote-keyword if-keyword and-keyword or-keyword set!-keyword begin-keyword
          lambda-keyword case-lambda-keyword let-keyword letrec-keyword define-keyword)
  (begin
    ;; Evaluates forms at the top level of an environment, the last of them in tail position.
    (define (run-forms forms environment)
      (reset-budget!)
      ((second-round (first-round forms environment #f)) #f))

    ;; The keyword that the form starts with, or #f. A macro that is written as a procedure may put a
    ;; keyword itself there, in place of a name for it.
    (define (head-keyword form scope)
      (and (pair? form)
           (let ((binding (if (identifier? (car form)) (lookup (car form) scope) (car form))))
             (and (keyword? binding) binding))))

    (define (use keyword form scope) ((keyword-procedure keyword) form scope))

    ;; Rewrites the form until it is no use of a macro. The receiver gets it, and its keyword or #f.
    (define (expand-head form scope receiver)
      (spend!)
      (let ((keyword (head-keyword form scope)))
        (if (and keyword (eq? (keyword-kind keyword) 'macro))
            (expand-head (use keyword form scope) scope receiver)
            (receiver form keyword))))

    (define (expand form scope)
      (cond ((identifier? form) (reference-node (variable form scope) scope))
            ((pair? form) (expand-head form scope (lambda (form keyword) (expand-use form keyword scope))))
            ((null? form) (syntax-fault "not an expression:" form))
            (else (constant-node (strip form)))))

    (define (expand-use form keyword scope)
      (case (and keyword (keyword-kind keyword))
        ((expression) (use keyword form scope))
        ((sequence) (sequence-node (expand-all (use keyword form scope) scope)))
        ((definition) (syntax-fault "a definition stands where an expression is expected:" form))
        (else (if (pair? form)
                  (let ((nodes (expand-all (checked-list form form) scope)))
                    (call-node (car nodes) (cdr nodes)))
                  (expand form scope)))))

    (define (expand-all forms scope)
      (map (lambda (form) (expand form scope)) forms))

    (define (variable name scope)
      (let ((binding (lookup name scope)))
        (if (keyword? binding) (syntax-fault "a keyword is used as a variable:" name) binding)))

    ;; Gives a thunk for each form, which gives its node. `body` is the form that they are the body of,
    ;; or #f at the top level.
    (define (first-round forms scope body)
      (let next ((forms forms) (thunks '()) (has-value? #f))
        (cond ((pair? forms)
               (expand-head
                (car forms)
                scope
                (lambda (form keyword)
                  (case (and keyword (keyword-kind keyword))
                    ((sequence) (next (append (use keyword form scope) (cdr forms)) thunks has-value?))
                    ((definition) (next (cdr forms) (cons (use keyword form scope) thunks) #f))
                    (else (next (cdr forms) (cons (lambda () (expand-use form keyword scope)) thunks) #t))))))
              ((and body (not has-value?)) (syntax-fault "a body must end with an expression:" body))
              (else (reverse thunks)))))

    (define (second-round thunks)
      (sequence-node (map (lambda (thunk) (thunk)) thunks)))

    (define (expand-body forms outer form)
      (let* ((scope (new-scope outer))
             (body (second-round (first-round forms scope form))))
        (frame-node scope body)))

    (define-form (quote-keyword form scope) expression
      ((datum) (constant-node (strip datum))))

    (define-form (if-keyword form scope) expression
      ((test consequent) (if-node (expand test scope) (expand consequent scope) unspecified-node))
      ((test consequent alternative) (if-node (expand test scope) (expand consequent scope) (expand alternative scope))))

    (define (chain join nodes if-none)
      (cond ((null? nodes) (constant-node if-none))
            ((null? (cdr nodes)) (car nodes))
            (else (join (car nodes) (chain join (cdr nodes) if-none)))))

    (define-form (and-keyword form scope) expression
      (tests (chain (lambda (test rest) (if-node test rest (constant-node #f))) (expand-all tests scope) #t)))

    (define-form (or-keyword form scope) expression
      (tests (chain or-node (expand-all tests scope) #f)))

    (define-form (set!-keyword form scope) expression
      ((name value)
       (if (not (identifier? name)) (malformed form))
       (assignment-node (variable name scope) scope (expand value scope))))

    (define-form (begin-keyword form scope) sequence
      (forms forms))

    (define (expand-clause clause outer form)
      (if (not (and (pair? clause) (list? clause))) (malformed form))
      (let ((scope (new-scope outer)))
        (let bind-all ((formals (car clause)))
          (cond ((pair? formals) (bind-variable! (car formals) #f scope) (bind-all (cdr formals)))
                ((not (null? formals)) (bind-variable! formals #f scope))))
        (cons (car clause) (expand-body (cdr clause) scope form))))

    (define-form (lambda-keyword form scope) expression
      (clause (procedure-node #f (list (expand-clause clause scope form)))))

    (define-form (case-lambda-keyword form scope) expression
      (clauses (procedure-node #f (map (lambda (clause) (expand-clause clause scope form)) clauses))))

    ;; Expands the value of a variable. If it is a lambda, that takes the name for its messages.
    (define (expand-init name form scope)
      (if (eq? (head-keyword form scope) lambda-keyword)
          (procedure-node (identifier-symbol name) (list (expand-clause (cdr form) scope form)))
          (expand form scope)))

    (define (checked-bindings bindings form)
      (for-each (lambda (binding) (if (not (= (length (checked-list binding form)) 2)) (malformed form)))
                (checked-list bindings form))
      bindings)

    (define (expand-inits bindings scope)
      (map (lambda (binding) (expand-init (car binding) (cadr binding) scope)) bindings))

    (define (scope-of bindings checked? outer form)
      (let ((scope (new-scope outer)))
        (for-each (lambda (binding) (bind-variable! (car binding) checked? scope)) (checked-bindings bindings form))
        scope))

    (define-form (let-keyword form scope) expression
      ((bindings . body)
       (if (and (identifier? bindings) (pair? body))
           (named-let bindings (checked-bindings (car body) form) (cdr body) scope form)
           (let ((inner (scope-of bindings #f scope form)))
             (let-node (expand-inits bindings scope) (expand-body body inner form))))))

    (define (named-let name bindings body outer form)
      (let ((scope (new-scope outer)))
        (let* ((self (reference-node (bind-variable! name #f scope) scope))
               (clause (expand-clause (cons (map car bindings) body) scope form)))
          (call-node (letrec-node scope (list (procedure-node (identifier-symbol name) (list clause))) self)
                     (expand-inits bindings outer)))))

    (define-form (letrec-keyword form outer) expression
      ((bindings . body)
       (let ((scope (scope-of bindings #t outer form)))
         (letrec-node scope (expand-inits bindings scope) (expand-body body scope form)))))

    ;; (define (f . formals) . body) => (define f (lambda formals . body)), also when f is itself a list
    (define-form (define-keyword form scope) definition
      ((header . body)
       (let unwrap ((header header) (body body))
         (spend!)
         (cond ((pair? header) (unwrap (car header) (list (cons lambda-keyword (cons (cdr header) body)))))
               ((> (length body) 1) (malformed form))
               (else
                (let ((variable (bind-variable! header #t scope)))
                  (lambda ()
                    (definition-node variable
                                     scope
                                     (if (null? body) unspecified-node (expand-init header (car body) scope))))))))))))
