;; The derived forms of (scheme base), but for guard and parameterize, which are in (brack control).
;;
;; Those that may have thousands of clauses or bindings, and those whose mistakes call for a precise
;; message, are built into the expander and only passed on from here.
(define-library (brack syntax)
  (import (brack primitives))
  (export let let* let-values let*-values define-values define-record-type
          cond case and or when unless do quasiquote)
  (begin
    (define-syntax when
      (syntax-rules ()
        ((when test expression more ...) (if test (begin expression more ...)))))

    (define-syntax unless
      (syntax-rules ()
        ((unless test expression more ...) (if (not test) (begin expression more ...)))))

    (define-syntax do
      (syntax-rules ()
        ((do ((name init step ...) ...) (test result ...) command ...)
         (let loop ((name init) ...)
           (if test
               (last-of (if #f #f) result ...)
               (begin command ... (loop (next-value name step ...) ...)))))))

    (define-syntax last-of
      (syntax-rules ()
        ((_ default) default)
        ((_ default expression ...) (begin expression ...))))

    (define-syntax next-value
      (syntax-rules ()
        ((_ unchanged) unchanged)
        ((_ name step) step)))))
