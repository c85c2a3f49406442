(use-modules (srfi srfi-1) (srfi srfi-27) (rnrs lists) (ice-9 match) (ice-9 format))
(match (fold + (random-integer 1) '(1 2)) (3 (format #t "three~%")))
