;; Takeuchi's function: calls with three arguments. Input: x y z.
(import (scheme base) (scheme read) (scheme write))

(define (tak x y z)
  (if (< y x)
      (tak (tak (- x 1) y z) (tak (- y 1) z x) (tak (- z 1) x y))
      z))

(write (let* ((x (read)) (y (read)) (z (read))) (tak x y z)))
(newline)
