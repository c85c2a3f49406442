;; The stream procedures of SICP.
(define (show . objects) (write objects) (newline))

(define ones (cons-stream 1 ones))
(define integers (cons-stream 1 (add-streams ones integers)))
(define fibs (cons-stream 0 (cons-stream 1 (stream-map + (stream-rest fibs) fibs))))
(define (sieve s)
  (cons-stream (stream-first s)
               (sieve (stream-filter (lambda (n) (> (remainder n (stream-car s)) 0)) (stream-cdr s)))))

(show (stream-ref fibs 50) (stream->list (stream-head (sieve (stream-tail integers 1)) 5)))
(show (stream->list (scale-stream integers 3) 3) (stream-length (stream-enumerate-interval 3 7)))
(show (stream->list (stream-append (stream 1 2) (stream) (list->stream '(3)))))
(show (stream->list (interleave ones (stream-map - integers)) 5))
(show (stream->list (stream-flatmap (lambda (n) (stream n n)) integers) 4))
(stream-for-each show (stream 1 2) integers)

;; Each item is computed once, and only when it is asked for.
(define shown (stream-map (lambda (n) (display n) n) (stream-enumerate-interval 0 10)))
(stream-ref shown 3)
(stream-head shown 5)
(display-stream (stream 'a 'b))
(newline)
