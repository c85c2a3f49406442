;; Writes a table as text, parses it again and finds the nearest name: string processing. Input: rows, rounds.
(import (scheme base) (scheme char) (scheme read) (scheme write))

(define names (vector "Lovelace" "Hopper" "Turing" "Church" "Curry" "McCarthy" "Landin" "Strachey"))

(define (join parts separator)
  (if (null? (cdr parts)) (car parts) (string-append (car parts) separator (join (cdr parts) separator))))

(define (table rows)
  (let ((port (open-output-string)))
    (do ((i 0 (+ i 1))) ((= i rows) (get-output-string port))
      (write-string (join (list (number->string i) (string-append "  " (vector-ref names (modulo (* i i) 7)) " ")
                                (number->string (modulo (* i 7919) 1000)))
                          ",")
                    port)
      (newline port))))

(define (split text separator)
  (let loop ((start 0) (i 0) (parts '()))
    (cond ((= i (string-length text)) (reverse (if (= start i) parts (cons (substring text start i) parts))))
          ((char=? (string-ref text i) separator) (loop (+ i 1) (+ i 1) (cons (substring text start i) parts)))
          (else (loop start (+ i 1) parts)))))

(define (trim text)
  (define (drop chars) (if (and (pair? chars) (char-whitespace? (car chars))) (drop (cdr chars)) chars))
  (list->string (reverse (drop (reverse (drop (string->list text)))))))

(define (distance a b)
  (let ((row (make-vector (+ 1 (string-length b)) 0)))
    (do ((j 0 (+ j 1))) ((> j (string-length b))) (vector-set! row j j))
    (do ((i 1 (+ i 1))) ((> i (string-length a)) (vector-ref row (string-length b)))
      (let loop ((j 1) (diagonal (vector-ref row 0)))
        (vector-set! row 0 i)
        (when (<= j (string-length b))
          (let ((above (vector-ref row j))
                (cost (if (char=? (string-ref a (- i 1)) (string-ref b (- j 1))) 0 1)))
            (vector-set! row j (min (+ above 1) (+ (vector-ref row (- j 1)) 1) (+ diagonal cost)))
            (loop (+ j 1) above)))))))

(define (score line)
  (let ((fields (split line #\,)))
    (* (string->number (list-ref fields 2)) (distance (string-upcase (trim (cadr fields))) "CHURCHY"))))

(let* ((rows (read)) (rounds (read)))
  (write (do ((i 0 (+ i 1)) (sum 0 (+ sum (apply + (map score (split (table rows) #\newline)))))) ((= i rounds) sum)))
  (newline))
