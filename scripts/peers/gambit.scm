;; Makes an R7RS program, without its import, a program for Gambit, with every check kept.
(declare (standard-bindings) (extended-bindings) (block))
(define (milliseconds) (inexact->exact (round (* 1000 (real-time)))))
