;; eval, load and the environments that they take.
;;
;; Other libraries get these names from (brack primitives), and the expander reads this one only for a
;; program that uses one of them.
(define-library (brack eval)
  (import (scheme base) (scheme case-lambda) (only (brack primitives) %wrong-type)
          (brack eval globals) (brack eval scopes) (brack eval expander) (brack eval imports)
          (brack eval files) (brack eval linked))
  (export eval load environment interaction-environment scheme-report-environment null-environment
          (rename interaction system-global-environment) (rename interaction user-initial-environment))
  (begin
    (define (checked who environment)
      (if (environment? environment) environment (%wrong-type who "an environment" environment)))

    (define eval
      (case-lambda
        ((form) (run-forms (list form) interaction))
        ((form environment) (run-forms (list form) (checked 'eval environment)))))

    (define load
      (case-lambda
        ((name) (load-file name interaction))
        ((name environment) (load-file name (checked 'load environment)))))

    (define (interaction-environment) interaction)

    (define (environment . sets)
      (let ((environment (new-environment)))
        (reset-budget!)
        (import! environment sets)
        environment))

    (define (r5rs-environment who version wanted?)
      (if (not (eqv? version 5)) (%wrong-type who "the version 5" version))
      (let ((environment (new-environment)))
        (environment-import! environment (keep (lambda (export) (wanted? (cdr export))) (library-exports '(scheme r5rs))))
        environment))

    ;; There is only one, so that what is defined in it is there the next time.
    (define report #f)

    (define (scheme-report-environment version)
      (if (not (and report (eqv? version 5)))
          (set! report (r5rs-environment 'scheme-report-environment version (lambda (binding) #t))))
      report)

    (define (null-environment version)
      (r5rs-environment 'null-environment version keyword?))))
