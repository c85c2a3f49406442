;; Makes an R7RS program, without its import, a program for Chicken with no eggs.
(import scheme (chicken base) (chicken io) (chicken time))
(define (milliseconds) (current-process-milliseconds))
(define (exact number) (inexact->exact number))
(define (inexact number) (exact->inexact number))
(define (flush-output-port . port) (apply flush-output port))
