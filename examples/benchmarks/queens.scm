;; Counts the ways to place n queens: short lists and small integers. Input: n, rounds.
(import (scheme base) (scheme read) (scheme write))

(define (safe? column placed)
  (let loop ((placed placed) (distance 1))
    (or (null? placed)
        (let ((gap (- (car placed) column)))
          (and (not (= gap distance))
               (not (= gap (- distance)))
               (loop (cdr placed) (+ distance 1)))))))

(define (without item items)
  (if (= item (car items)) (cdr items) (cons (car items) (without item (cdr items)))))

(define (solutions free placed)
  (if (null? free)
      1
      (do ((columns free (cdr columns))
           (count 0 (if (safe? (car columns) placed)
                        (+ count (solutions (without (car columns) free) (cons (car columns) placed)))
                        count)))
          ((null? columns) count))))

(write (let* ((columns (do ((n (read) (- n 1)) (all '() (cons n all))) ((= n 0) all)))
              (rounds (read)))
         (do ((i 0 (+ i 1)) (sum 0 (+ sum (solutions columns '()))))
             ((= i rounds) sum))))
(newline)
