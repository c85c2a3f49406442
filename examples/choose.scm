;; Backtracking: `choose` returns one of its options, and
;; returns again with the next when `fail` is called.
(define (fail) (error "no choices are left"))

(define (choose options)
  (let ((previous fail))
    (call/cc
     (lambda (return)
       (for-each (lambda (option)
                   (call/cc
                    (lambda (try-next)
                      (set! fail (lambda () (try-next #f)))
                      (return option))))
                 options)
       (previous)))))

;; A number that is in both lists.
(let* ((x (choose '(2 4 6 8)))
       (y (choose '(3 6 9 12))))
  (if (eqv? x y) x (fail)))
