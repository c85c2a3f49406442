;; SRFI 45: iterative lazy algorithms. Unlike make-promise, eager wraps a promise too.
(define-library (srfi 45)
  (import (brack primitives) (brack promises))
  (export delay (rename delay-force lazy) force eager)
  (begin
    (define (eager value) (delay value))))
