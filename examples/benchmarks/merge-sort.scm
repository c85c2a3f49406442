;; Merge sort of lists, with the order as a parameter. Input: length, rounds.
(import (scheme base) (scheme read) (scheme write))

(define (merge-two before? a b)
  (cond ((null? a) b)
        ((null? b) a)
        ((before? (car b) (car a)) (cons (car b) (merge-two before? a (cdr b))))
        (else (cons (car a) (merge-two before? (cdr a) b)))))

(define (merge-sort before? items)
  (define (pass runs)
    (if (or (null? runs) (null? (cdr runs)))
        runs
        (cons (merge-two before? (car runs) (cadr runs)) (pass (cddr runs)))))
  (let loop ((runs (map list items)))
    (if (null? (cdr runs)) (car runs) (loop (pass runs)))))

(define (random-list count seed)
  (if (= count 0)
      '()
      (cons seed (random-list (- count 1) (modulo (+ (* seed 75) 74) 65537)))))

(define (checksum items sum)
  (if (null? items) sum (checksum (cdr items) (modulo (+ (* sum 31) (car items)) 1000003))))

(write (let* ((count (read)) (rounds (read)))
         (do ((i 0 (+ i 1))
              (sum 0 (checksum (merge-sort (if (even? i) < >) (random-list count i)) sum)))
             ((= i rounds) sum))))
(newline)
