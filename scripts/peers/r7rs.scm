;; What benchmarks use of R7RS, for the peers that predate it. It goes in front of the program, after
;; the peer's own file, which defines `milliseconds`.
(define (current-jiffy) (milliseconds))
(define (jiffies-per-second) 1000)
(define (current-second) (/ (milliseconds) 1000.0))
