;; Control passes between evaluated and compiled code, both ways. Guile gives the first four lines of output.
(define (show . values) (write values) (newline))
(define trail '())
(define (note x) (set! trail (cons x trail)))
(define (run form) (eval form (interaction-environment)))

(show (+ 1 (call/cc (lambda (k) ((run '(lambda (out) (* 2 (out 5)))) k)))))
(define again #f)
(define (winding thunk) (dynamic-wind (lambda () (note 'in)) thunk (lambda () (note 'out))))
(let ((n (winding (lambda ()
                    (run '(dynamic-wind (lambda () (note 'enter))
                                        (lambda () (call/cc (lambda (k) (set! again k) 0)))
                                        (lambda () (note 'leave))))))))
  (if (< n 1) (again (+ n 1))))
(show (reverse trail))

(define (fail x) (raise x))
(show (guard (e (#t (list 'compiled e))) (run '(raise 1)))
      (run '(guard (e ((symbol? e) 'wrong) (else (list 'evaluated e))) (fail 2)))
      (with-exception-handler (lambda (e) (* e 2)) (lambda () (run '(+ 1 (raise-continuable 3))))))

(define p (make-parameter 0))
(define (get) (p))
(show (parameterize ((p 1)) (run '(p))) (run '(parameterize ((p 2)) (get))))

(define (twice) (shift k (k (k 1))))
(show (reset (* 2 (run '(+ 1 (shift k (k (k 1))))))) (run '(reset (* 3 (twice)))))

;; A mark in tail position replaces the one before it, also through eval.
(define (marks) (ccm))
(show (wcm 'a (list (run '(wcm 'b (list (marks)))))) (wcm 'a (run '(if #t (wcm 'b (ccm))))))
