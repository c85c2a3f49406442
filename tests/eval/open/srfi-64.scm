;; SRFI 64 evaluates a string in the interaction environment, which has what the program imports and defines.
(import (scheme base) (scheme write) (srfi 64))

(define (double x) (* 2 x))
(write (list (test-read-eval-string "(double (+ 3 4))")
             (guard (e (#t (error-object-message e))) (test-read-eval-string "1 "))))
