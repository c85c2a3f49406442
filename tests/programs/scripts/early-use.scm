;; At the top level a name has its usual meaning until the script's own definition runs.
(define usual-sort sort)
(define (sort items) (usual-sort items >))
(write (sort '(1 3 2)))
(newline)
