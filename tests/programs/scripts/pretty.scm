;; What pretty-print writes reads back, and fits in 79 columns.
(define (longest-line text)
  (with-input-from-string text
    (lambda () (do ((line (read-line) (read-line)) (most 0 (max most (string-length line)))) ((eof-object? line) most)))))

(define (well-printed? object)
  (let ((text (call-with-output-string (lambda (port) (pp object port)))))
    (and (equal? (call-with-input-string text read) object) (<= (longest-line text) 79))))

(define (nest depth)
  (if (= depth 0) ''leaf `(lambda (x k) (f ,(nest (- depth 1)) "a string" #(,@(iota 12)) . tail))))

(define circle (list 1 2))
(set-cdr! (cdr circle) circle)

(write-line (map well-printed? (list (nest 5) (iota 60) (make-vector 50 'item) '() '#() 'a circle)))
(print "a" 1 #\b)
(println)
(displayln "c")
