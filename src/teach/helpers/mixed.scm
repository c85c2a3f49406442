;; Control, for the selective style.

;; Marks a procedure that takes a continuation, for the calls that do not know their procedure.
(define (in-cps procedure) (make-object 'cps procedure))

(define direct? procedure?)

(define (procedure? x) (or (direct? x) (is? 'cps x)))

;; Calls a procedure of either kind. The last argument is the continuation.
(define (call procedure . all)
  (if (is? 'cps procedure)
      (apply (object-contents procedure) all)
      (split all (lambda (arguments k) (k (apply procedure arguments))))))

;; A continuation as a procedure. Code in direct style may call it, so it first clears the stack.
(define (throw-to k)
  (lambda arguments (restart (lambda () (k (apply values arguments))))))

;; A continuation that is only ever an escape.
(define-syntax let/ec
  (syntax-rules ()
    ((_ escape body ...)
     (call/cc (lambda (k) (let ((escape (lambda arguments (k (apply values arguments))))) body ...))))))

(define (apply& procedure . all)
  (split all (lambda (arguments k) (apply call procedure (append (apply apply list arguments) (list k))))))

(define (%on-error! procedure)
  (set! error-hook
        (if (is? 'cps procedure)
            (lambda (raised) (restart (lambda () (call procedure raised ignore))))
            procedure)))

(define (%on-error!& procedure k)
  (k (%on-error! procedure)))
