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

;; A script may have definitions after expressions, so each expression becomes a definition too.
(define (as-definition form)
  (if (and (pair? form) (memq (car form) '(define define-record-type)))
      form
      `(define ,(gensym) (begin ,form #f))))

(define (run forms)
  (let ((code (ordered (expand `(let () ,@support (let () ,@(map as-definition forms) #f))))))
    (let ((ending (call/cc (lambda (stop)
                             (let ((port (current-output-port)) (text (open-output-string)))
                               (current-output-port text)
                               (with-exception-handler
                                (lambda (object)
                                  (put-string port (get-output-string text))
                                  (set! text #f)
                                  (stop (lambda () (current-output-port port) "error")))
                                (lambda () (interpret code)))
                               (put-string port (get-output-string text))
                               (lambda () (current-output-port port) "value"))))))
      (let ((word (ending)))
        (printf "\x0;~a\x0;" word)))))

(let ((programs (open-input-file (cadr (command-line)))))
  (do ((forms (read programs) (read programs))) ((eof-object? forms))
    (run forms)))
