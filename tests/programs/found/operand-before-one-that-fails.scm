;; The second operand never returns, so the first need not have the type of its parameter.
(define (first-of pair other) (let loop ((turns 2)) (if (= turns 0) (car pair) (loop (- turns 1)))))
(define (next n other) (let loop ((turns 2)) (if (= turns 0) (+ n 1) (loop (- turns 1)))))
(write (list (first-of (cons 1 2) 0) (next 1 0)))
(write (guard (fault (#t fault)) (first-of 0 (raise 'first))))
(write (guard (fault (#t fault)) (next (car (list 'a)) (raise 'second))))
(newline)
