;; Takeuchi's function, with every result thrown to a continuation. Input: x y z.
(import (scheme base) (scheme read) (scheme write))

(define (tak-to return x y z)
  (if (< y x)
      (tak-to return (tak (- x 1) y z) (tak (- y 1) z x) (tak (- z 1) x y))
      (return z)))

(define (tak x y z)
  (call/cc (lambda (return) (tak-to return x y z))))

(write (let* ((x (read)) (y (read)) (z (read))) (tak x y z)))
(newline)
