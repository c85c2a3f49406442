;; The stream procedures of SICP and MIT Scheme. A stream is the empty list, or a pair whose cdr is a
;; promise of a stream. Those of SRFI 41 are another type.
(define-library (brack script streams)
  (import (brack primitives) (brack syntax) (brack lists) (brack maps) (brack textbook))
  (export stream list->stream stream->list stream-length stream-ref stream-head stream-tail
          (rename stream-car stream-first) (rename stream-cdr stream-rest)
          stream-map stream-for-each stream-filter stream-append stream-flatmap interleave
          stream-enumerate-interval add-streams scale-stream display-stream)
  (begin
    (define (list->stream items)
      (if (null? items) '() (cons-stream (car items) (list->stream (cdr items)))))

    (define (stream . items) (list->stream items))

    ;; No more of the stream is forced than the items that are asked for.
    (define (first-items stream count)
      (cond ((or (null? stream) (eqv? count 0)) '())
            ((eqv? count 1) (list (stream-car stream)))
            (else (cons (stream-car stream) (first-items (stream-cdr stream) (and count (- count 1)))))))

    (define stream->list
      (case-lambda
        ((stream) (first-items stream #f))
        ((stream count) (first-items stream (checked-count 'stream->list count)))))

    (define (checked-count who count)
      (if (and (exact-integer? count) (>= count 0))
          count
          (%wrong-type who "an exact integer that is not negative" count)))

    (define (stream-length stream)
      (do ((rest stream (stream-cdr rest)) (count 0 (+ count 1)))
          ((null? rest) count)))

    (define (stream-tail stream count)
      (do ((rest stream (stream-cdr rest)) (left (checked-count 'stream-tail count) (- left 1)))
          ((= left 0) rest)))

    (define (stream-ref stream index)
      (stream-car (stream-tail stream (checked-count 'stream-ref index))))

    (define (stream-head stream count)
      (let ((items (first-items stream (checked-count 'stream-head count))))
        (if (< (length items) count)
            (error 'stream-head "the stream has too few items for" count))
        (list->stream items)))

    (define (map-one f stream)
      (if (null? stream) '() (cons-stream (f (stream-car stream)) (map-one f (stream-cdr stream)))))

    (define (map-many f streams)
      (if (memq '() streams)
          '()
          (cons-stream (apply f (map stream-car streams)) (map-many f (map stream-cdr streams)))))

    (define stream-map
      (case-lambda
        ((f stream) (map-one f stream))
        ((f stream . more) (map-many f (cons stream more)))))

    (define stream-for-each
      (case-lambda
        ((f stream)
         (do ((rest stream (stream-cdr rest))) ((null? rest))
           (f (stream-car rest))))
        ((f stream . more)
         (do ((rests (cons stream more) (map stream-cdr rests))) ((memq '() rests))
           (apply f (map stream-car rests))))))

    (define (stream-filter keep? stream)
      (cond ((null? stream) '())
            ((keep? (stream-car stream))
             (cons-stream (stream-car stream) (stream-filter keep? (stream-cdr stream))))
            (else (stream-filter keep? (stream-cdr stream)))))

    (define (stream-append . streams)
      (let next ((streams streams))
        (cond ((null? streams) '())
              ((null? (cdr streams)) (car streams))
              ((null? (car streams)) (next (cdr streams)))
              (else (cons-stream (stream-car (car streams))
                                 (next (cons (stream-cdr (car streams)) (cdr streams))))))))

    ;; Takes from each in turn; later is a thunk that gives the second stream.
    (define (alternate stream later)
      (if (null? stream)
          (later)
          (cons-stream (stream-car stream) (alternate (later) (lambda () (stream-cdr stream))))))

    (define (interleave first second) (alternate first (lambda () second)))

    (define (stream-flatmap f stream)
      (if (null? stream)
          '()
          (alternate (f (stream-car stream)) (lambda () (stream-flatmap f (stream-cdr stream))))))

    (define (stream-enumerate-interval low high)
      (if (> low high) '() (cons-stream low (stream-enumerate-interval (+ low 1) high))))

    (define (add-streams first second) (stream-map + first second))

    (define (scale-stream stream factor) (stream-map (lambda (item) (* item factor)) stream))

    ;; As in SICP, each item comes after a newline.
    (define (display-stream stream)
      (stream-for-each (lambda (item) (newline) (display item)) stream))))
