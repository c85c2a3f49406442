;; Ackermann's function: deep recursion. Input: m n.
(import (scheme base) (scheme read) (scheme write))

(define (ack m n)
  (cond ((zero? m) (+ n 1))
        ((zero? n) (ack (- m 1) 1))
        (else (ack (- m 1) (ack m (- n 1))))))

(write (let* ((m (read)) (n (read))) (ack m n)))
(newline)
