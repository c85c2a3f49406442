;; The interaction environment is the script's own top level. The expected output is Guile's, except that
;; Guile lets the two definitions of `hidden` collide.
(define (show . values) (write values) (newline))

(define counter 0)
(define (step) 1)
(define (count!) (set! counter (+ counter (step))))
(eval '(count!))
(eval '(set! counter (+ counter 10)) system-global-environment)
(eval '(define (step) 100) user-initial-environment)
(count!)
(show counter (eval 'counter (interaction-environment)))

;; Its macros, with those that a macro has made.
(define-syntax define-getter
  (syntax-rules ()
    ((_ name value) (begin (define hidden value) (define-syntax name (syntax-rules () ((_ tmp) (list tmp hidden counter))))))))
(define-getter get 'secret)
(eval '(define-getter get-too 'other))
(show (eval '(let ((hidden 1) (counter 2) (list 3)) (get hidden))) (eval '(get-too 4)))

;; A name that only evaluated code defines.
(eval '(define (late x) (* x later)))
(eval '(define later 2))
(set! later (+ later 1))
(show (late 5) later)

;; A definition of a standard name is seen by evaluated code that came before it, but not by the library.
(eval '(define (size) (length '(a b))))
(eval '(define (length items) 'many))
(show (eval '(size)) (eval '(list-tail '(1 2) 1)))

;; Records, and a name that a script only assumes.
(define-record-type point (make-point x) point? (x point-x))
(show (eval '(point-x (make-point 7))) (point? (eval '(make-point 1))) (eval '(fold + 0 '(1 2 3))))
