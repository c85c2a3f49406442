;; Counts the iterations of the Mandelbrot set: floating point in a loop. Input: side, limit.
(import (scheme base) (scheme read) (scheme write))

(define (iterations x y limit)
  (let loop ((re 0.0) (im 0.0) (count 0))
    (let ((re2 (* re re)) (im2 (* im im)))
      (if (or (= count limit) (> (+ re2 im2) 4.0))
          count
          (loop (+ (- re2 im2) x) (+ (* 2.0 re im) y) (+ count 1))))))

(define (total side limit)
  (let ((step (/ 3.0 (inexact side))))
    (do ((row 0 (+ row 1))
         (sum 0 (do ((column 0 (+ column 1))
                     (sum sum (+ sum (iterations (- (* step (inexact column)) 2.0)
                                                 (- (* step (inexact row)) 1.5)
                                                 limit))))
                    ((= column side) sum))))
        ((= row side) sum))))

(write (let* ((side (read)) (limit (read))) (total side limit)))
(newline)
