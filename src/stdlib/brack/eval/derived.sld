;; The other forms that are built into src/expand, for evaluated code. Most are macros, which the
;; translator links into a program as data.
(define-library (brack eval derived)
  (import (except (brack primitives) call/cc) (scheme base)
          (brack eval scopes) (brack eval nodes) (brack eval expander) (brack eval rules))
  (export derived-let* derived-letrec* derived-let-values derived-let*-values derived-define-values
          derived-cond derived-case derived-if-reached else-keyword arrow-keyword
          quasiquote-keyword unquote-keyword unquote-splicing-keyword wcm-keyword with-mark-keyword)
  (begin
    (define-syntax derived-let*
      (syntax-rules ()
        ((_ (first second . more) . body) (let (first) (let* (second . more) . body)))
        ((_ bindings . body) (let bindings . body))))

    (define-syntax derived-letrec*
      (syntax-rules ()
        ((_ ((name init) ...) . body) (let () (define name init) ... (let () . body)))))

    (define-syntax derived-let*-values
      (syntax-rules ()
        ((_ () . body) (let () . body))
        ((_ ((formals init) . more) . body) (apply (lambda formals (let*-values more . body)) (%values->list init)))))

    (define-syntax derived-let-values
      (syntax-rules ()
        ((_ bindings . body) (hold-values bindings () body))))

    ;; Evaluates every init before it binds any formals.
    (define-syntax hold-values
      (syntax-rules ()
        ((_ () held body) (let*-values held . body))
        ((_ ((formals init) . more) (held ...) body)
         (let ((results init)) (hold-values more (held ... (formals results)) body)))))

    (define-syntax derived-define-values
      (syntax-rules ()
        ((_ (name ...) init) (define-each (apply (lambda (name ...) (list name ...)) (%values->list init)) name ...))
        ((_ (name ... . rest) init)
         (define-each (apply (lambda (name ... . rest) (list name ... rest)) (%values->list init)) name ... rest))))

    (define-syntax define-each
      (syntax-rules ()
        ((_ items) (define ignored items))
        ((_ items name . more) (begin (define all items) (define name (car all)) (define-each (cdr all) . more)))))

    (define else-keyword (auxiliary-keyword))
    (define arrow-keyword (auxiliary-keyword))

    (define-syntax derived-cond
      (syntax-rules (else =>)
        ((_) (if #f #f))
        ((_ (else first . rest)) (begin first . rest))
        ((_ (test) . more) (or test (cond . more)))
        ((_ (test => receiver) . more) (let ((value test)) (if value (receiver value) (cond . more))))
        ((_ (test . results) . more) (if test (begin . results) (cond . more)))))

    (define-syntax derived-case
      (syntax-rules ()
        ((_ subject . clauses) (let ((key subject)) (case-clauses key . clauses)))))

    (define-syntax case-clauses
      (syntax-rules (else =>)
        ((_ key) (if #f #f))
        ((_ key (else => receiver)) (receiver key))
        ((_ key (else first . rest)) (begin first . rest))
        ((_ key ((datum ...) . results) . more)
         (if (memv key '(datum ...)) (case-clauses key (else . results)) (case-clauses key . more)))))

    ;; For the standard libraries that the REPL evaluates, where everything is reached.
    (define-syntax derived-if-reached
      (syntax-rules ()
        ((_ name consequent alternative) consequent)))

    (define-form (wcm-keyword form scope) expression
      ((mark body)
       (let* ((mark (expand mark scope)) (body (expand body scope)))
         (lambda (frame) (wcm (mark frame) (body frame))))))

    (define-form (with-mark-keyword form scope) expression
      ((key mark body)
       (let* ((key (expand key scope)) (mark (expand mark scope)) (body (expand body scope)))
         (lambda (frame) (with-continuation-mark (key frame) (mark frame) (body frame))))))

    (define unquote-keyword (auxiliary-keyword))
    (define unquote-splicing-keyword (auxiliary-keyword))

    (define-form (quasiquote-keyword form scope) expression
      ((template) (or-constant (quasi template 1 scope) template)))

    (define (or-constant node template) (or node (constant-node (strip template))))

    ;; The binding of the first item, if the template is a list of two.
    (define (quasi-keyword template scope)
      (and (pair? template) (pair? (cdr template)) (null? (cddr template)) (find-binding (car template) scope)))

    ;; The node that builds a template that is inside `level` quasiquotes, or #f if it is constant.
    (define (quasi template level scope)
      (let ((keyword (quasi-keyword template scope)))
        (cond ((vector? template)
               (let ((items (quasi (vector->list template) level scope)))
                 (and items (lambda (frame) (list->vector (items frame))))))
              ((not (pair? template)) #f)
              ((eq? keyword quasiquote-keyword) (quasi-pair template (+ level 1) scope))
              ((not (or (eq? keyword unquote-keyword) (eq? keyword unquote-splicing-keyword)))
               (quasi-pair template level scope))
              ((> level 1) (quasi-pair template (- level 1) scope))
              ((eq? keyword unquote-keyword) (expand (cadr template) scope))
              (else (syntax-fault "there is no list to splice into:" template)))))

    (define (quasi-pair template level scope)
      (spend!)
      (let* ((spliced? (and (= level 1) (eq? (quasi-keyword (car template) scope) unquote-splicing-keyword)))
             (head (if spliced? (expand (cadr (car template)) scope) (quasi (car template) level scope)))
             (tail (quasi (cdr template) level scope)))
        (cond ((and spliced? (null? (cdr template))) head)
              ((or head tail)
               (let ((head (or-constant head (car template))) (tail (or-constant tail (cdr template))))
                 (if spliced?
                     (lambda (frame) (append (head frame) (tail frame)))
                     (lambda (frame) (cons (head frame) (tail frame))))))
              (else #f))))))
