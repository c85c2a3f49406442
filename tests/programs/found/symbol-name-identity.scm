;; Each string from symbol->string is a new one, in every style.
(import (scheme base) (scheme write))

(define (name) (symbol->string 'b))
(let ((one (name)))
  (write (list (eq? one (name)) (eq? one one) (equal? one (name))))
  (newline))
