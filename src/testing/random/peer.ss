;; Runs random programs on Chez Scheme: `scheme --script peer.ss FILE`, where FILE holds one list of forms for
;; each program. Writes for each what it wrote, then a NUL, then `value` or `error`, then a NUL.
;;
;; R7RS leaves the order of operands open, and Chez's letrec may become a let. So this rewrites what Chez's own
;; expander gives into the order that the BRACK paper fixes. Control, winding, guard and parameters stay Chez's.

(define (in-order exprs finish)
  (let ((names (map (lambda (expr) (gensym)) exprs)))
    `(let* ,(map (lambda (name expr) (list name (ordered expr))) names exprs) ,(finish names))))

(define (assignments bindings exprs)
  (map (lambda (binding expr) `(set! ,(car binding) ,expr)) bindings exprs))

(define (ordered expr)
  (define (all exprs) (map ordered exprs))
  (define (declared bindings forms)
    `(let ,(map (lambda (binding) (list (car binding) #f)) bindings) ,@forms ,@(all (cddr expr))))
  (if (not (pair? expr))
      expr
      (case (car expr)
        ((quote $primitive) expr)
        ((if begin) (cons (car expr) (all (cdr expr))))
        ((lambda set!) (cons* (car expr) (cadr expr) (all (cddr expr))))
        ((case-lambda) (cons 'case-lambda (map (lambda (clause) (cons (car clause) (all (cdr clause)))) (cdr expr))))
        ((let) (ordered `((lambda ,(map car (cadr expr)) ,@(cddr expr)) ,@(map cadr (cadr expr)))))
        ((letrec*) (declared (cadr expr) (assignments (cadr expr) (all (map cadr (cadr expr))))))
        ((letrec)
         (declared (cadr expr)
                   (list (in-order (map cadr (cadr expr))
                                   (lambda (names) `(begin #f ,@(assignments (cadr expr) names)))))))
        (else (in-order expr values)))))

;; What R7RS has and Chez lacks, or leaves in another order.
(define support
  '((define (map f . lists)
      (if (exists null? lists)
          '()
          (let ((first (apply f (#%map car lists))))
            (cons first (apply map f (#%map cdr lists))))))
    (define (vector-map f v) (list->vector (map f (vector->list v))))
    (define (exact-integer? x) (and (integer? x) (exact? x)))
    (define (error-object? x) (condition? x))
    (define (error message . irritants) (apply #%error #f message irritants))
    ;; Chez would convert the old value again when it puts that back.
    (define converters (make-eq-hashtable))
    (define (make-parameter value . converter)
      (let* ((convert (if (null? converter) values (car converter)))
             (parameter (#%make-parameter (convert value))))
        (eq-hashtable-set! converters parameter convert)
        parameter))
    (define-syntax parameterize
      (syntax-rules ()
        ((_ ((parameter value) ...) body ...)
         (let ((convert (lambda (p v) ((eq-hashtable-ref converters p values) v))))
           (import (only scheme parameterize))
           (parameterize ((parameter (convert parameter value)) ...) body ...)))))
    (define (floor/ a b) (values (floor (/ a b)) (modulo a b)))
    (define (truncate/ a b) (values (quotient a b) (remainder a b)))
    (define-syntax define-record-type
      (syntax-rules ()
        ((_ type (make a b) is? (a* get-a set-a ...) (b* get-b set-b ...))
         (begin
           (define type (make-record-type "record" '(first second)))
           (define make (record-constructor type))
           (define is? (record-predicate type))
           (define get-a (record-accessor type 0))
           (define get-b (record-accessor type 1))
           (define set-a (record-mutator type 0)) ...
           (define set-b (record-mutator type 1)) ...))))))

(define (run forms)
  (let* ((port (current-output-port))
         (ending (call/cc
                  (lambda (stop)
                    (with-exception-handler
                     ;; An uncaught error ends a program at once, so what unwinding writes is dropped.
                     (lambda (object)
                       (current-output-port (open-output-string))
                       (stop "error"))
                     (lambda ()
                       (interpret (ordered (expand `(let () ,@support (let () ,@forms)))))
                       "value"))))))
    (current-output-port port)
    (printf "\x0;~a\x0;" ending)))

(let ((programs (open-input-file (cadr (command-line)))))
  (do ((forms (read programs) (read programs))) ((eof-object? forms))
    (run forms)))
