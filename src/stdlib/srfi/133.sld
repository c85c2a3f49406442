;; SRFI 133: vectors. A new vector is made from a list of its items, after the last call of the
;; program's procedure, so re-entry cannot change one that has been returned.
(define-library (srfi 133)
  (import (brack primitives) (brack syntax) (brack arguments) (brack lists) (brack vectors) (brack maps))
  (export make-vector vector vector-unfold vector-unfold-right vector-copy vector-reverse-copy
          vector-append vector-concatenate vector-append-subvectors
          vector? vector-empty? vector= vector-ref vector-length
          vector-fold vector-fold-right vector-map vector-map! vector-for-each vector-count
          vector-cumulate vector-index vector-index-right vector-skip vector-skip-right
          vector-binary-search vector-any vector-every vector-partition
          vector-set! vector-swap! vector-fill! vector-reverse! vector-copy! vector-reverse-copy!
          vector-unfold! vector-unfold-right!
          vector->list reverse-vector->list list->vector reverse-list->vector
          vector->string string->vector)
  (begin
    ;; Making vectors

    ;; The items for the indices from `from` to just before `to`, the last one first.
    (define (unfolded f from to step seeds)
      (let loop ((index from) (seeds seeds) (items '()))
        (if (= index to)
            items
            (let-values (((item . seeds) (apply f index seeds)))
              (loop (+ index step) seeds (cons item items))))))

    (define (vector-unfold f size . seeds)
      (check-count 'vector-unfold size)
      (reverse-list->vector (unfolded f 0 size 1 seeds)))

    (define (vector-unfold-right f size . seeds)
      (check-count 'vector-unfold-right size)
      (list->vector (unfolded f (- size 1) -1 -1 seeds)))

    (define-ranged (reverse-vector->list source) () (vector-size source start end)
      (do ((index start (+ index 1))
           (items '() (cons (vector-ref source index) items)))
          ((= index end) items)))

    (define (reverse-list->vector items)
      (check-list 'reverse-list->vector items)
      (list->vector (reverse items)))

    (define-ranged (vector-reverse-copy source) () (vector-size source start end)
      (list->vector (reverse-vector->list source start end)))

    (define (vector-concatenate sources)
      (check-list 'vector-concatenate sources)
      (apply vector-append sources))

    (define (vector-append-subvectors . arguments)
      (vector-concatenate
       (let parts ((rest arguments))
         (cond ((null? rest) '())
               ((and (pair? (cdr rest)) (pair? (cddr rest)))
                (%check-range 'vector-append-subvectors (cadr rest) (caddr rest)
                              (vector-size 'vector-append-subvectors (car rest)))
                (cons (vector-copy (car rest) (cadr rest) (caddr rest)) (parts (cdddr rest))))
               (else (%wrong-type 'vector-append-subvectors "a vector, a start and an end" rest))))))

    (define (vector-empty? source) (= (vector-size 'vector-empty? source) 0))

    (define (vector= same? . sources)
      (or (null? sources)
          (null? (cdr sources))
          (and (= (vector-size 'vector= (car sources)) (vector-size 'vector= (cadr sources)))
               (vector-every same? (car sources) (cadr sources))
               (apply vector= same? (cdr sources)))))

    ;; Loops over one or more vectors

    (define (shortest who sources)
      (apply min (map (lambda (source) (vector-size who source)) sources)))

    (define (column sources index)
      (map (lambda (source) (vector-ref source index)) sources))

    ;; Defines (name argument ... vector vector ...). In the body, `size` is the length of the
    ;; shortest, and (call f index extra ...) calls f on the extras and the items at the index.
    (define-syntax define-across
      (syntax-rules ()
        ((_ (name argument ... source) (size call) body)
         (define name
           (case-lambda
             ((argument ... source)
              (let ((size (vector-size 'name source)))
                (let-syntax ((call (syntax-rules ()
                                     ((_ procedure at extra (... ...))
                                      (procedure extra (... ...) (vector-ref source at))))))
                  body)))
             ((argument ... source . more)
              (let ((size (shortest 'name (cons source more))))
                (let-syntax ((call (syntax-rules ()
                                     ((_ procedure at extra (... ...))
                                      (apply procedure extra (... ...) (column (cons source more) at))))))
                  body))))))))

    (define-across (vector-fold f sum source) (size call)
      (do ((index 0 (+ index 1))
           (sum sum (call f index sum)))
          ((= index size) sum)))

    (define-across (vector-fold-right f sum source) (size call)
      (do ((index (- size 1) (- index 1))
           (sum sum (call f index sum)))
          ((< index 0) sum)))

    (define-across (vector-map! f target) (size call)
      (do ((index 0 (+ index 1)))
          ((= index size))
        (vector-set! target index (call f index))))

    (define-across (vector-count counts? source) (size call)
      (do ((index 0 (+ index 1))
           (total 0 (if (call counts? index) (+ total 1) total)))
          ((= index size) total)))

    (define (vector-cumulate f sum source)
      (let ((size (vector-size 'vector-cumulate source)))
        (let loop ((index 0) (sum sum) (sums '()))
          (if (= index size)
              (reverse-list->vector sums)
              (let ((sum (f sum (vector-ref source index))))
                (loop (+ index 1) sum (cons sum sums)))))))

    ;; Searching

    (define (first-index from to step wanted?)
      (cond ((= from to) #f)
            ((wanted? from) from)
            (else (first-index (+ from step) to step wanted?))))

    (define-across (vector-index wanted? source) (size call)
      (first-index 0 size 1 (lambda (index) (call wanted? index))))

    (define-across (vector-index-right wanted? source) (size call)
      (first-index (- size 1) -1 -1 (lambda (index) (call wanted? index))))

    (define-across (vector-skip skip? source) (size call)
      (first-index 0 size 1 (lambda (index) (not (call skip? index)))))

    (define-across (vector-skip-right skip? source) (size call)
      (first-index (- size 1) -1 -1 (lambda (index) (not (call skip? index)))))

    (define-across (vector-any test source) (size call)
      (and (> size 0)
           (let loop ((index 0))
             (if (= index (- size 1)) (call test index) (or (call test index) (loop (+ index 1)))))))

    (define-across (vector-every test source) (size call)
      (or (= size 0)
          (let loop ((index 0))
            (if (= index (- size 1)) (call test index) (and (call test index) (loop (+ index 1)))))))

    (define (vector-binary-search source key compare)
      (let loop ((low 0) (high (vector-size 'vector-binary-search source)))
        (and (< low high)
             (let* ((middle (quotient (+ low high) 2))
                    (order (compare (vector-ref source middle) key)))
               (cond ((zero? order) middle)
                     ((negative? order) (loop (+ middle 1) high))
                     (else (loop low middle)))))))

    (define (vector-partition in? source)
      (let ((size (vector-size 'vector-partition source)))
        (let loop ((index 0) (in '()) (out '()))
          (cond ((= index size) (values (reverse-list->vector (append out in)) (length in)))
                ((in? (vector-ref source index)) (loop (+ index 1) (cons (vector-ref source index) in) out))
                (else (loop (+ index 1) in (cons (vector-ref source index) out)))))))

    ;; Changing vectors

    (define (vector-swap! target i j)
      (let ((size (vector-size 'vector-swap! target)))
        (check-index 'vector-swap! i size)
        (check-index 'vector-swap! j size)
        (let ((item (vector-ref target i)))
          (vector-set! target i (vector-ref target j))
          (vector-set! target j item))))

    (define-ranged (vector-reverse! target) () (vector-size target start end)
      (do ((low start (+ low 1))
           (high (- end 1) (- high 1)))
          ((>= low high))
        (vector-swap! target low high)))

    (define-ranged (vector-reverse-copy! target at source) () (vector-size source start end)
      (%check-range 'vector-reverse-copy! at at (- (vector-size 'vector-reverse-copy! target) (- end start)))
      (vector-copy! target at (vector-reverse-copy source start end)))

    ;; Each item is stored as it is made, so f may read the earlier ones.
    (define (unfold-into! f target from to step seeds)
      (unless (= from to)
        (let-values (((item . seeds) (apply f from seeds)))
          (vector-set! target from item)
          (unfold-into! f target (+ from step) to step seeds))))

    (define (vector-unfold! f target start end . seeds)
      (%check-range 'vector-unfold! start end (vector-size 'vector-unfold! target))
      (unfold-into! f target start end 1 seeds))

    (define (vector-unfold-right! f target start end . seeds)
      (%check-range 'vector-unfold-right! start end (vector-size 'vector-unfold-right! target))
      (unfold-into! f target (- end 1) (- start 1) -1 seeds))))
