;; The libraries that evaluated code can import, import sets, and cond-expand.
(define-library (brack eval imports)
  (import (scheme base) (brack eval globals) (brack eval scopes) (brack eval nodes))
  (export declare-library! find-library library-exports search-libraries-with! import-set import!
          keep chosen-forms import-keyword use-modules-keyword cond-expand-keyword)
  (begin
    ;; Each name, with a thunk that gives the exports as an association list of names and bindings.
    (define libraries '())

    (define (declare-library! name thunk)
      (set! libraries (cons (cons name thunk) libraries)))

    (define (find-library name)
      (cond ((assoc name libraries) => cdr)
            (else #f)))

    ;; Gives the thunk of a library that is not declared, or #f. Only the REPL knows where to look.
    (define search #f)

    (define (search-libraries-with! procedure) (set! search procedure))

    (define (find-or-search name)
      (or (find-library name) (and search (search name))))

    (define (library-exports name)
      ((or (find-or-search name)
           (error (if search "cannot find the library" "this library is not linked into the program:") name))))

    (define (keep wanted? items)
      (cond ((null? items) '())
            ((wanted? (car items)) (cons (car items) (keep wanted? (cdr items))))
            (else (keep wanted? (cdr items)))))

    ;; The names and bindings that an import set gives. It holds no alias.
    (define (import-set set)
      (if (not (and (list? set) (pair? set))) (error "not an import set:" set))
      (spend!)
      (if (and (memq (car set) '(only except prefix rename for)) (pair? (cdr set)) (pair? (cadr set)))
          (let ((exports (import-set (cadr set)))
                (operands (cddr set)))
            (define (export-of name)
              (or (assq name exports) (error "a name is not among those imported:" name set)))
            (define (without names)
              (for-each export-of names)
              (keep (lambda (export) (not (memq (car export) names))) exports))
            (define (renamed pair)
              (if (not (= (length (checked-list pair set)) 2)) (malformed set))
              (cons (cadr pair) (cdr (export-of (car pair)))))
            (case (car set)
              ((only) (map export-of operands))
              ((except) (without operands))
              ((rename) (let ((new (map renamed operands))) (append new (without (map car operands)))))
              ((prefix)
               (if (not (and (= (length operands) 1) (symbol? (car operands)))) (malformed set))
               (map (lambda (export) (cons (intern (car operands) (car export)) (cdr export))) exports))
              (else exports)))
          (library-exports set)))

    (define (import! environment sets)
      (if (not (environment? environment)) (syntax-fault "an import belongs at the top level:" sets))
      (for-each (lambda (set) (environment-import! environment (import-set set))) (strip sets))
      (lambda () unspecified-node))

    (define-form (import-keyword form scope) definition
      (sets (import! scope sets)))

    ;; A script has the commonest names of Guile's (ice-9 ...) anyway.
    (define-form (use-modules-keyword form scope) definition
      (modules (import! scope (keep (lambda (module) (not (spelt? module 'ice-9))) modules))))

    (define (holds? requirement)
      (define (count-holding) (length (keep holds? (cdr requirement))))
      (spend!)
      (cond ((symbol? requirement) (or (eq? requirement 'else) (memq requirement (features))))
            ((not (and (list? requirement) (pair? requirement))) (malformed requirement))
            ((eq? (car requirement) 'and) (= (count-holding) (length (cdr requirement))))
            ((eq? (car requirement) 'or) (> (count-holding) 0))
            ((not (= (length requirement) 2)) (malformed requirement))
            ((eq? (car requirement) 'not) (= (count-holding) 0))
            ((eq? (car requirement) 'library) (find-or-search (cadr requirement)))
            (else (malformed requirement))))

    ;; The forms of the first clause of a cond-expand whose requirement holds.
    (define (chosen-forms clauses)
      (cond ((null? clauses) '())
            ((not (and (list? (car clauses)) (pair? (car clauses)))) (malformed (car clauses)))
            ((holds? (strip (caar clauses))) (cdar clauses))
            (else (chosen-forms (cdr clauses)))))

    (define-form (cond-expand-keyword form scope) sequence
      (clauses (chosen-forms clauses)))))
