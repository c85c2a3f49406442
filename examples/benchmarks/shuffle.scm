;; Shuffles a deck in place: set-car! and set-cdr!. Input: cards, rounds.
(import (scheme base) (scheme read) (scheme write))

(define (reverse-in-place! items)
  (let loop ((items items) (done '()))
    (if (null? items)
        done
        (let ((rest (cdr items)))
          (set-cdr! items done)
          (loop rest items)))))

(define (interleave! a b)
  (unless (or (null? a) (null? b))
    (let ((rest (cdr a)))
      (set-cdr! a b)
      (interleave! b rest))))

(define (shuffle! deck count)
  (let* ((middle (list-tail deck (quotient (- count 1) 2))) (lower (cdr middle)))
    (set-cdr! middle '())
    (interleave! deck (reverse-in-place! lower))
    (set-car! deck (+ (car deck) 1))
    (reverse-in-place! deck)))

(define (checksum items sum)
  (if (null? items) sum (checksum (cdr items) (modulo (+ (* sum 31) (car items)) 1000003))))

(write (let* ((count (read)) (rounds (read)))
         (do ((i 0 (+ i 1))
              (deck (do ((n count (- n 1)) (all '() (cons n all))) ((= n 0) all)) (shuffle! deck count)))
             ((= i rounds) (checksum deck 0)))))
(newline)
