;; Counts Pythagorean triples by backtracking with re-entered continuations. Input: the longest side.
(import (scheme base) (scheme read) (scheme write))

(define alternatives '())

(define (fail)
  (let ((next (car alternatives)))
    (set! alternatives (cdr alternatives))
    (next #f)))

;; Returns #t, and then #f after a failure.
(define (toss)
  (call/cc (lambda (k) (set! alternatives (cons k alternatives)) #t)))

(define (between low high)
  (cond ((> low high) (fail))
        ((toss) low)
        (else (between (+ low 1) high))))

(define (count-triples limit)
  (let ((count 0))
    (when (toss)
      (let* ((a (between 1 limit)) (b (between a limit)) (c (between b limit)))
        (when (= (+ (* a a) (* b b)) (* c c))
          (set! count (+ count 1)))
        (fail)))
    count))

(write (count-triples (read)))
(newline)
