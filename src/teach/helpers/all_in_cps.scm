;; Control, for the styles in which every procedure takes a continuation.

;; The CPS version of a primitive.
(define (cps primitive)
  (lambda all
    (split all (lambda (arguments k . marks) (k (apply primitive arguments))))))

;; A continuation as a procedure: it ignores the continuation that it is called with.
(define (throw-to k)
  (lambda all
    (split all (lambda (arguments . ignored) (k (apply values arguments))))))

(define (call/cc& receiver k . marks)
  (apply receiver (throw-to k) k marks))

(define (apply& procedure . all)
  (split all (lambda (arguments . continuation)
               (apply procedure (append (apply apply list arguments) continuation)))))

(define (%on-error!& procedure k . marks)
  (set! error-hook
        (lambda (raised)
          (restart (lambda () (apply procedure raised ignore (list-head '(#f ()) (length marks)))))))
  (k unspecified))
