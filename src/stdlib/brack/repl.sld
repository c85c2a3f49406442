;; The loop of `brack-to-cake repl`. It runs only on the embedded evaluator, whose host answers the
;; requests that src/cli/repl/requests.rs lists.
;;
;; The libraries that it imports are compiled with it. Any other is evaluated when it is first wanted.
(define-library (brack repl)
  (import (except (brack primitives) call/cc) (scheme base) (only (scheme file) call-with-input-file)
          (only (brack prompts))
          (brack eval globals) (brack eval scopes) (brack eval expander) (brack eval imports)
          (brack eval files) (brack repl context))
  (export repl)
  (begin
    (define (joined print items)
      (let ((port (open-output-string)))
        (for-each (lambda (item) (write-char #\space port) (print item port)) items)
        (get-output-string port)))

    ;; A request is made by opening a file whose name starts with a null character.
    (define (request word print operands)
      (string-append "\x0;" word (joined print operands)))

    (define (tell word) (file-exists? (request word display '())))

    (define (locate-library name)
      (let ((path (request "library" display name)))
        (and (list? name)
             (file-exists? path)
             (let ((reply (file-forms path)))
               (if (not (find-library (car reply))) (declare-libraries-of! (cadr reply)))
               (find-library (car reply))))))

    ;; The import sets of (brack assumed), each (only library name ...).
    (define assumed
      (let ((sets #f))
        (lambda ()
          (if (not sets) (set! sets (cdr (caddr (car (file-forms (request "standard" display '("/brack/assumed.sld"))))))))
          sets)))

    (define (assumed-binding name)
      (let ((sets (keep (lambda (set) (memq name (cddr set))) (assumed))))
        (and (pair? sets) (cdr (assq name (library-exports (cadr (car sets))))))))

    (define (offer-names environment)
      (file-exists? (request "names" display (apply append (environment-names environment) (map cddr (assumed))))))

    (define help
      "Type a form to evaluate it. Tab completes a name, and Ctrl-C stops an evaluation.

  ,cps EXPR      Show what each CPS transform makes of EXPR, as `explain` does
  ,trace EXPR    Show each step of EXPR on the CESK machine, as `trace` does
  ,help          Show this text
  ,quit          Leave, as do Ctrl-D and (exit)
")

    (define (repl environment)
      (define input (current-input-port))
      (define output (current-output-port))
      (define errors (current-error-port))
      (define back-to-prompt #f)

      (define (fresh-line)
        (flush-output-port output)
        (tell "fresh-line"))

      (define (show value)
        (unless (eq? value (if #f #f))
          (fresh-line)
          (write value output)
          (newline output)))

      (define (report raised)
        (fresh-line)
        (write-string (string-append "Error: " (description raised) "\n") errors))

      ;; The rest of a line that cannot be read would only give more errors.
      (define (read-form)
        (flush-output-port output)
        (tell "prompt")
        (let ((form (guard (raised ((read-error? raised) (skip-line) (raise raised))) (read input))))
          (if (eof-object? form) (exit-repl) form)))

      (define (skip-line) (read-line input))

      (define (exit-repl)
        (fresh-line)
        (%exit #t))

      (define (obey command)
        (define (run word with-variables?)
          (let ((form (read-form)))
            (file-exists? (request word write (append (context form with-variables?) (list form))))))
        (case command
          ((cps) (run "explain" #f))
          ((trace) (run "trace" #t))
          ((help) (fresh-line) (write-string help output))
          ((quit) (exit-repl))
          (else (skip-line) (error "type ,help for the commands; there is none called" command))))

      ;; What the form reads starts on the next line, unless there is more on its own.
      (define (evaluate form)
        (if (eqv? (peek-char input) #\newline) (read-char input))
        (tell "evaluate")
        (let ((results (%values->list (run-forms (list form) environment))))
          ;; The session may have given `define` and its kin meanings of its own.
          (guard (ignored (#t #f)) (remember! form environment))
          (for-each show results)))

      (search-libraries-with! locate-library)
      (set-environment-fallback! environment assumed-binding)
      (with-exception-handler
       (lambda (raised)
         (report raised)
         (back-to-prompt #f))
       (lambda ()
         ;; After Ctrl-C the host makes `tell` return again, and the jump then unwinds what was running.
         (call/cc (lambda (k)
                    (set! back-to-prompt k)
                    (tell "save")
                    (back-to-prompt #f)))
         (let loop ()
           (if (tell "terminal") (offer-names environment))
           (let ((form (read-form)))
             (if (and (spelt? form 'unquote) (pair? (cdr form)))
                 (obey (cadr form))
                 (evaluate form)))
           (loop)))))

    (define (description raised)
      (if (error-object? raised)
          (let ((who (%error-who raised)))
            (string-append who
                           (if (string=? who "") "" ": ")
                           (error-object-message raised)
                           (joined write (error-object-irritants raised))))
          (string-append "uncaught exception:" (joined write (list raised)))))))
