;; A primitive is one object, though the optimiser makes a lambda of it at each place that names it.
(define (same? x) (eq? x x))
(write (list (same? call/cc) (eq? car car) (eq? apply apply) (eq? car cdr) (length (memq + (list - + *)))))
(newline)
