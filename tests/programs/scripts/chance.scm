;; random, the clocks, and the names for arithmetic on flonums.
(define (show . objects) (write objects) (newline))

(show (sort (delete-duplicates (list-tabulate 100 (lambda (index) (random 4)))) <))
(show (map (lambda (x) (and (inexact? x) (<= 0 x) (< x 2))) (list (random 2.0) (random))))
(show (< (random (expt 10 30)) (expt 10 30)) (guard (e (#t 'refused)) (random 0)))
(let* ((before (runtime)) (value (time (+ 1 2))))
  (show value (<= 0 before (runtime)) (exact-integer? (real-time)) (exact-integer? (cpu-time))))
(show (fl+ 1.5 1.0) (fl- 1.5 1.0) (fl* 1.5 2.0) (fl/ 1.0 4.0) (flsqrt 4.0))
(show (map (lambda (f) (list (f 1.0 2.0) (f 2.0 2.0))) (list fl= fl< fl> fl<= fl>=)))
