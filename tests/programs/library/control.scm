;; dynamic-wind, handlers, parameters, values and promises, together with re-entered continuations.
(import (scheme base) (scheme lazy) (scheme process-context) (scheme write))

(define (show object) (write object) (newline))

(define events '())
(define (note event) (set! events (cons event events)))
(define (show-events) (show (reverse events)) (set! events '()))
(define (within name thunk)
  (dynamic-wind (lambda () (note (list 'in name))) thunk (lambda () (note (list 'out name)))))

;; A jump from one nest of extents to another leaves and enters only those that differ.
(define (jump-across)
  (let ((back #f) (turns 0))
    (within 'outer
            (lambda ()
              (within 'a (lambda () (within 'b (lambda () (call/cc (lambda (k) (set! back k)))))))
              (set! turns (+ turns 1))
              (when (< turns 2) (within 'c (lambda () (back #f))))))))
(jump-across)
(show-events)

;; Several values pass through dynamic-wind and through a continuation.
(show (call-with-values (lambda () (within 'v (lambda () (values 1 2 3)))) list))
(show (let*-values (((a . rest) (call/cc (lambda (k) (within 'w (lambda () (k 1 2 3))))))
                    (() (values)))
        (list a rest)))
(show-events)

;; An after thunk can itself escape.
(show (call/cc (lambda (k) (dynamic-wind list (lambda () (k 'body)) (lambda () (k 'after))))))

;; A guard that takes nothing goes back to the raise, and the outer handler's answer reaches it.
(show (with-exception-handler
       (lambda (object) (note 'handler) 10)
       (lambda () (guard (object ((string? object) 'no))
                    (within 'g (lambda () (+ 1 (raise-continuable 'x))))))))
(show-events)

(define (classify thunk)
  (guard (object ((and (pair? object) (assq 'a object)) => cdr)
                 ((symbol? object))
                 ((error-object? object) 'error)
                 (else (list 'else object)))
    (thunk)))
(show (map classify (list (lambda () (raise '((a . 42)))) (lambda () (raise 's)) (lambda () (car 0))
                          (lambda () (raise 7)) (lambda () 'fine))))

;; A handler runs with the outer one installed, and may not return from raise.
(show (classify (lambda () (with-exception-handler (lambda (n) (raise (+ n 1))) (lambda () (raise 1))))))
(show (guard (object (#t 'secondary)) (with-exception-handler list (lambda () (raise 1) 'returned))))

;; Re-entering a body brings its handler back.
(define (reenter-handler)
  (let ((back #f) (turns 0))
    (note (with-exception-handler
           (lambda (n) (* n 100))
           (lambda () (raise-continuable (call/cc (lambda (k) (set! back k) 1))))))
    (set! turns (+ turns 1))
    (if (< turns 3) (with-exception-handler - (lambda () (back (+ turns 1)))))))
(reenter-handler)
(show-events)

;; The converter runs once for each binding. Leaving and re-entering swaps the values.
(define width (make-parameter 1 (lambda (n) (* n 2))))
(define colour (make-parameter 'red))
(define (reenter-parameters)
  (let ((back #f) (turns 0))
    (parameterize ((width 10) (colour (width)))
      (call/cc (lambda (k) (set! back k)))
      (note (list (width) (colour))))
    (note (list (width) (colour)))
    (set! turns (+ turns 1))
    (if (< turns 2) (parameterize ((width 50)) (back #f)))))
(reenter-parameters)
(show-events)
(show (guard (object (#t (list object (colour))))
        (parameterize ((colour 'blue)) (raise (colour)))))
(show (let ((port (open-output-string)))
        (call/cc (lambda (k) (parameterize ((current-output-port port)) (display "kept") (k #f))))
        (get-output-string port)))

;; Re-entering map or vector-map leaves the earlier results as they were.
(define (reenter mapper items)
  (let ((back #f) (results '()))
    (let ((result (mapper (lambda (x) (call/cc (lambda (k) (if (= x 2) (set! back k)) x))) items)))
      (set! results (cons result results))
      (if (< (length results) 3) (back (* 10 (length results))) results))))
(show (reenter map '(1 2 3)))
(show (reenter vector-map #(1 2 3)))

;; A promise is forced once, and the first value to arrive stands.
(define count 0)
(define selfish (delay (begin (set! count (+ count 1)) (if (< count 3) (+ 100 (force selfish)) count))))
(define (countdown n) (if (= n 0) (delay 'done) (delay-force (countdown (- n 1)))))
(show (let* ((first (force selfish)) (second (force selfish))) (list first second count)))
(show (list (force (countdown 10000)) (promise? selfish) (promise? 1) (force (make-promise (make-promise 5)))))
(show (promise? (force (delay (delay 1)))))

;; exit runs the after thunks.
(dynamic-wind list exit (lambda () (show 'left)))
(show 'not-reached)
