;; Vectors, and the conversions between vectors, lists and strings.
(define-library (brack vectors)
  (import (brack primitives) (brack syntax))
  (export list->vector vector->list vector-copy vector-copy! vector-fill! vector-append
          list->string string->list vector->string string->vector
          vector-size string-size)
  (begin
    (define (vector-size who source)
      (if (vector? source) (vector-length source) (%wrong-type who "a vector" source)))

    (define (string-size who source)
      (if (string? source) (string-length source) (%wrong-type who "a string" source)))

    ;; One walk, unless the list is so long that it may be circular.
    (define (list-size who source)
      (let count ((rest source) (size 0))
        (cond ((null? rest) size)
              ((and (pair? rest) (< size 100000)) (count (cdr rest) (+ size 1)))
              ((list? source) (length source))
              (else (%wrong-type who "a list" source)))))

    ;; Defines (name argument ... [start [end]]), where the range is a checked part of `source`.
    (define-syntax define-ranged
      (syntax-rules ()
        ((_ (name argument ...) (size-of source start end) body ...)
         (begin
           (define (work argument ... start end) body ...)
           (define (checked argument ... start end)
             (%check-range 'name start end (size-of 'name source))
             (work argument ... start end))
           (define name
             (case-lambda
               ((argument ...) (work argument ... 0 (size-of 'name source)))
               ((argument ... start) (checked argument ... start (size-of 'name source)))
               ((argument ... start end) (checked argument ... start end))))))))

    (define (list->vector items)
      (let ((size (list-size 'list->vector items)))
        (if (= size 0)
            (vector)
            (do ((result (make-vector size (car items)))
                 (rest items (cdr rest))
                 (index 0 (+ index 1)))
                ((= index size) result)
              (vector-set! result index (car rest))))))

    (define-ranged (vector->list source) (vector-size source start end)
      (do ((index (- end 1) (- index 1))
           (result '() (cons (vector-ref source index) result)))
          ((< index start) result)))

    (define (copy-forward! target at source start end)
      (do ((from start (+ from 1))
           (to at (+ to 1)))
          ((= from end) target)
        (vector-set! target to (vector-ref source from))))

    (define-ranged (vector-copy source) (vector-size source start end)
      (if (= start end)
          (vector)
          (copy-forward! (make-vector (- end start) (vector-ref source start)) 0 source start end)))

    ;; The direction is such that no item is overwritten before it is read.
    (define-ranged (vector-copy! target at source) (vector-size source start end)
      (%check-range 'vector-copy! at at (- (vector-size 'vector-copy! target) (- end start)))
      (if (< at start)
          (copy-forward! target at source start end)
          (do ((offset (- end start 1) (- offset 1)))
              ((< offset 0))
            (vector-set! target (+ at offset) (vector-ref source (+ start offset)))))
      (if #f #f))

    (define-ranged (vector-fill! target fill) (vector-size target start end)
      (do ((index start (+ index 1)))
          ((= index end))
        (vector-set! target index fill)))

    ;; Adds up the sizes on the way in, and copies on the way out.
    (define (vector-append . sources)
      (let join ((rest sources) (at 0))
        (if (null? rest)
            (make-vector at)
            (let ((size (vector-size 'vector-append (car rest))))
              (copy-forward! (join (cdr rest) (+ at size)) at (car rest) 0 size)))))

    (define (store-char! who target index item)
      (if (char? item) (string-set! target index item) (%wrong-type who "a character" item)))

    (define (list->string items)
      (do ((result (make-string (list-size 'list->string items)))
           (rest items (cdr rest))
           (index 0 (+ index 1)))
          ((null? rest) result)
        (store-char! 'list->string result index (car rest))))

    (define-ranged (string->list source) (string-size source start end)
      (do ((index (- end 1) (- index 1))
           (result '() (cons (string-ref source index) result)))
          ((< index start) result)))

    (define-ranged (vector->string source) (vector-size source start end)
      (do ((result (make-string (- end start)))
           (index start (+ index 1)))
          ((= index end) result)
        (store-char! 'vector->string result (- index start) (vector-ref source index))))

    (define-ranged (string->vector source) (string-size source start end)
      (do ((result (make-vector (- end start) #\space))
           (index start (+ index 1)))
          ((= index end) result)
        (vector-set! result (- index start) (string-ref source index))))))
