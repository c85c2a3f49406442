;; Libraries in this file and beside it. Each runs once, before what imports it.
(define-library (local)
  (import (except (scheme base) abs) (rename (only (shapes registry) register!) (register! note!)))
  (export abs (rename if provided) (rename car head))
  (begin
    (define (abs x) (list 'abs x))
    (note! 'local)))

(import (scheme base) (scheme write) (prefix (shapes square) s:) (shapes registry) (prefix (local) my-))

(define (side shape) 'not-the-librarys)
(write (list (s:area (s:square 3)) (s:with-side (n (s:square 4)) n) (side 0)))
(newline)
(write (list (registered) (abs -1) (my-abs -1) (my-provided #f (car 0) (my-head '(2)))))
(newline)
'a-program-does-not-write-its-value
