;; Builds strings, and finds their edit distance: characters and vectors. Input: numbers in a string, rounds.
(import (scheme base) (scheme read) (scheme write))

(define (numbers-text count step)
  (do ((i 0 (+ i 1))
       (text "" (string-append text (number->string (modulo (* i step) 10)))))
      ((= i count) text)))

(define (mirror text)
  (list->string (reverse (string->list text))))

(define (edit-distance a b)
  (let* ((width (string-length b)) (row (make-vector (+ width 1) 0)))
    (do ((j 0 (+ j 1))) ((> j width)) (vector-set! row j j))
    (do ((i 0 (+ i 1)))
        ((= i (string-length a)) (vector-ref row width))
      (vector-set! row 0 (+ i 1))
      (let across ((j 0) (diagonal i))
        (when (< j width)
          (let ((above (vector-ref row (+ j 1)))
                (cost (if (char=? (string-ref a i) (string-ref b j)) 0 1)))
            (vector-set! row (+ j 1) (min (+ diagonal cost) (+ 1 (min above (vector-ref row j)))))
            (across (+ j 1) above)))))))

(write (let* ((count (read)) (rounds (read)))
         (do ((i 1 (+ i 1))
              (sum 0 (+ sum (edit-distance (numbers-text count i) (mirror (numbers-text count (+ i 2)))))))
             ((> i rounds) sum))))
(newline)
