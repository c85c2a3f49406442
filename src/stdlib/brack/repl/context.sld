;; The definitions of a session, kept so that ,cps and ,trace can make a whole program of one expression.
(define-library (brack repl context)
  (import (scheme base) (brack eval scopes) (brack eval imports) (brack eval files) (brack eval records))
  (export remember! context)
  (begin
    ;; Each form with the names that it may define, latest first.
    (define definitions '())

    (define (symbols-in form)
      (let collect ((form form) (found '()))
        (cond ((pair? form) (collect (cdr form) (collect (car form) found)))
              ((vector? form) (collect (vector->list form) found))
              ((and (symbol? form) (not (memq form found))) (cons form found))
              (else found))))

    (define (remember! form environment)
      (define (note names) (set! definitions (cons (cons form names) definitions)))
      (define (remember-all! forms) (for-each (lambda (form) (remember! form environment)) forms))
      (define (innermost header) (if (pair? header) (innermost (car header)) header))
      (when (and (list? form) (> (length form) 1) (not (circular? form)))
        (case (car form)
          ((define define-syntax define-syntax-rule) (note (list (innermost (cadr form)))))
          ((define-values define-library) (note (symbols-in (cadr form))))
          ((define-record-type)
           (note (map cadr (cdr ((keyword-procedure define-record-type-keyword) form environment)))))
          ((import) (note (map car (apply append (map import-set (cdr form))))))
          ((begin) (remember-all! (cdr form)))
          ((load) (if (string? (cadr form)) (remember-all! (file-forms (cadr form))))))))

    (define (is-syntax? form)
      (memq (car form) '(define-syntax define-syntax-rule define-library import)))

    ;; The definitions that the form needs, in the order in which they were made.
    (define (context form with-variables?)
      (let grow ((names (if (circular? form) '() (symbols-in form))) (count 0))
        (define (needed? definition)
          (and (or with-variables? (is-syntax? (car definition)))
               (pair? (keep (lambda (name) (memq name names)) (cdr definition)))))
        (let ((forms (reverse (map car (keep needed? definitions)))))
          (cond ((> (length forms) count) (grow (symbols-in (cons names forms)) (length forms)))
                ;; An import would otherwise take away the names that a script has.
                ((assq 'import forms) (cons '(import (chezscheme)) forms))
                (else forms)))))))
