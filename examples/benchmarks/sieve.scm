;; The sieve of Eratosthenes: loops over a vector. Input: limit, rounds.
(import (scheme base) (scheme read) (scheme write))

(define (count-primes limit)
  (let ((factor (make-vector (+ limit 1) 0)))
    (let loop ((n 2) (count 0))
      (cond ((> n limit) count)
            ((zero? (vector-ref factor n))
             (do ((multiple (* n n) (+ multiple n)))
                 ((> multiple limit))
               (vector-set! factor multiple n))
             (loop (+ n 1) (+ count 1)))
            (else (loop (+ n 1) count))))))

(write (let* ((limit (read)) (rounds (read)))
         (do ((i 0 (+ i 1)) (sum 0 (+ sum (count-primes (+ limit i)))))
             ((= i rounds) sum))))
(newline)
