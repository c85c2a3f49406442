;; The control operators. A continuation is all that the transforms provide; winding, handlers and
;; parameters are ordinary code on top, so they are right under re-entry in every style.
(define-library (brack control)
  (import (rename (brack primitives) (call/cc capture))
          (brack syntax))
  (export call/cc (rename call/cc call-with-current-continuation) let/cc
          call-with-values dynamic-wind exit
          with-exception-handler raise-continuable guard
          make-parameter parameterize %parameter
          (rename winds %winds) (rename travel %travel) (rename enter! %enter!)
          (rename with-way-out %with-way-out) (rename call-handler %call-handler))
  (begin
    (define (call-with-values producer consumer)
      (apply consumer (%values->list (producer))))

    ;; The extents of dynamic-wind that control is in: the empty list, or
    ;; (depth before after handler . outer extents). An extent that is only there to be found, such
    ;; as a prompt's, has #f and a label in place of its thunks.
    (define winds '())

    (define (wind-depth wind) (if (null? wind) 0 (car wind)))

    ;; Runs a before or after thunk in the dynamic environment of its dynamic-wind.
    (define (cross wind thunk)
      (set! winds (cddddr wind))
      (%if-reached with-exception-handler (%set-handler! (cadddr wind)) #f)
      (if (%if-reached enter! (cadr wind) #t) (thunk)))

    (define (travel from to)
      (cond ((eq? from to) #f)
            ((< (wind-depth from) (wind-depth to))
             (travel from (cddddr to))
             (cross to (cadr to))
             (set! winds to))
            (else
             (cross from (caddr from))
             (travel (cddddr from) to))))

    (define (dynamic-wind before thunk after)
      (before)
      (let ((outer winds))
        (set! winds
              (cons (+ (wind-depth outer) 1)
                    (cons before
                          (cons after
                                (cons (%if-reached with-exception-handler (%handler) #f) outer)))))
        (let ((result (thunk)))
          (set! winds (%if-reached enter! (cddddr winds) outer))
          (after)
          result)))

    ;; A program that reaches this has composable continuations, which carry extents from one place to
    ;; another. So it must find an extent by its label, and not remember where it was.
    (define (enter! before after)
      dynamic-wind ; The mention makes call/cc, guard and exit keep track of extents.
      (set! winds (cons (+ (wind-depth winds) 1) (cons before (cons after (cons (%handler) winds))))))

    ;; Evaluates the body with (restore) as a form that returns to the present dynamic environment.
    ;; A program pays only for the parts of that environment that it can change.
    (define-syntax with-dynamic-environment
      (syntax-rules ()
        ((_ restore body)
         (let ((saved-winds (%if-reached dynamic-wind winds #f))
               (saved-handler (%if-reached with-exception-handler (%handler) #f)))
           (let-syntax ((restore
                         (syntax-rules ()
                           ((_)
                            (begin
                              (%if-reached dynamic-wind (travel winds saved-winds) #f)
                              (%if-reached with-exception-handler (%set-handler! saved-handler) #f))))))
             body)))))

    ;; The same, for a (restore) that is used only while the body runs, wherever that has been carried.
    (define-syntax with-way-out
      (syntax-rules ()
        ((_ restore body)
         (%if-reached enter!
                      (call-with-way-out (lambda (restore) body))
                      (with-dynamic-environment restore body)))))

    (define (call-with-way-out receiver)
      (let ((label (list 'way-out)))
        (with-dynamic-environment go-to-origin
          (let ((handler (%handler)))
            (define (go-out)
              (let search ((wind winds))
                (cond ((null? wind) (go-to-origin))
                      ((eq? (caddr wind) label) (travel winds (cddddr wind)) (%set-handler! handler))
                      (else (search (cddddr wind))))))
            (enter! #f label)
            (let ((result (receiver go-out)))
              (set! winds (cddddr winds))
              result)))))

    (define (capture-and-restore receiver)
      (capture
       (lambda (k)
         (with-dynamic-environment restore
           (receiver (case-lambda
                       ((value) (restore) (k value))
                       (results (restore) (k (apply values results)))))))))

    (define call/cc
      (%if-reached dynamic-wind
                   capture-and-restore
                   (%if-reached with-exception-handler capture-and-restore capture)))

    (define-syntax let/cc
      (syntax-rules ()
        ((_ k body0 body ...) (call/cc (lambda (k) body0 body ...)))))

    (define (leave status)
      (%if-reached dynamic-wind (travel winds '()) #f)
      (%exit status))

    (define exit
      (case-lambda
        (() (leave #t))
        ((status) (leave status))))

    ;; (%handler) is #f, or a procedure that calls the user's handler with the outer one installed.
    (define (call-handler object)
      (let ((handler (%handler)))
        (if handler (handler object) (%uncaught object))))

    ;; What the runtime calls for raise, error and the errors of primitives.
    (define (raise-non-continuable object)
      (call-handler object)
      (error "exception handler returned from a non-continuable raise of" object))

    (define (raise-continuable object)
      (let* ((handler (%handler))
             (result (call-handler object)))
        (%set-handler! handler)
        result))

    (define (with-exception-handler handler thunk)
      (if (not (procedure? handler))
          (%wrong-type 'with-exception-handler "a procedure" handler))
      (%on-error! raise-non-continuable)
      (let ((outer (%handler)))
        (%set-handler! (lambda (object)
                         (%set-handler! outer)
                         (let ((result (handler object)))
                           (%set-handler! outer)
                           result)))
        (let ((result (thunk)))
          (%set-handler! outer)
          result)))

    ;; Select gives the body of the clause that fits as a thunk, or #f. The tests run in the guard's
    ;; dynamic environment but on top of the raise's continuation. So passing an object on takes no
    ;; re-entry, and the guard's continuation is only ever an escape.
    (define (call-guarded select body)
      ((capture
        (lambda (escape)
          (with-way-out go-to-guard
            (let ((result
                   (with-exception-handler
                    (lambda (object)
                      (with-dynamic-environment go-to-raise
                        (begin
                          (go-to-guard)
                          (let ((chosen (select object)))
                            (if chosen
                                (escape chosen)
                                (begin (go-to-raise) (raise-continuable object)))))))
                    body)))
              (lambda () result)))))))

    (define-syntax guard
      (syntax-rules ()
        ((_ (var clause ...) body0 body ...)
         (call-guarded (lambda (var) (select-clause clause ...))
                       (lambda () body0 body ...)))))

    (define-syntax select-clause
      (syntax-rules (else =>)
        ((_) #f)
        ((_ (else form0 form ...)) (lambda () form0 form ...))
        ((_ (test => receiver) clause ...)
         (let ((value test)) (if value (lambda () (receiver value)) (select-clause clause ...))))
        ((_ (test) clause ...)
         (let ((value test)) (if value (lambda () value) (select-clause clause ...))))
        ((_ (test form0 form ...) clause ...)
         (if test (lambda () form0 form ...) (select-clause clause ...)))))

    ;; A parameter is a procedure. Given a value, it converts that and keeps it. Given also this token,
    ;; which no program can get at, it returns a procedure that swaps the converted value in, given #t, or out.
    (define token (string #\p))

    (define (%parameter get set convert)
      (case-lambda
        (() (get))
        ((value) (set (convert value)))
        ((key value)
         (if (not (eq? key token))
             (error "a parameter takes one argument or none; given" key value))
         (swap-of get set (convert value)))))

    ;; The outer values are a stack, since a composable continuation can enter an extent from inside it.
    (define (swap-of get set inner)
      (let ((outer '()))
        (lambda (entering?)
          (cond (entering? (set! outer (cons (get) outer)) (set inner))
                (else (set! inner (get)) (set (car outer)) (set! outer (cdr outer)))))))

    (define (converting-parameter initial convert)
      (let ((value (convert initial)))
        (%parameter (lambda () value) (lambda (new) (set! value new)) convert)))

    (define make-parameter
      (case-lambda
        ((initial) (converting-parameter initial (lambda (value) value)))
        ((initial convert) (converting-parameter initial convert))))

    (define (swapper parameter value)
      (let ((swap (and (procedure? parameter) (parameter token value))))
        (if (procedure? swap) swap (%wrong-type 'parameterize "a parameter" parameter))))

    (define-syntax parameterize
      (syntax-rules ()
        ((_ (binding ...) body0 body ...) (swap-in (binding ...) () (let () body0 body ...)))))

    ;; Converts every value before it binds any.
    (define-syntax swap-in
      (syntax-rules ()
        ((_ () () body) body)
        ((_ () (swap outer ...) body)
         (swap-in () (outer ...) (dynamic-wind (lambda () (swap #t)) (lambda () body) (lambda () (swap #f)))))
        ((_ ((parameter value) binding ...) (done ...) body)
         (let ((swap (swapper parameter value)))
           (swap-in (binding ...) (swap done ...) body)))))))
