;; In a script, a name that nothing binds raises an error object if it is evaluated.
(define (outcome thunk)
  (write (guard (e ((error-object? e) (cons (error-object-message e) (error-object-irritants e)))) (thunk)))
  (newline))

(define (halve n) (if (even? n) (/ n 2) (round-somehow n)))
(outcome (lambda () (halve 4)))
(outcome (lambda () (halve 5)))
(outcome (lambda () (list (display "before ") missing (display "after "))))
(outcome (lambda () (set! missing (display "value "))))
(halve 7)
