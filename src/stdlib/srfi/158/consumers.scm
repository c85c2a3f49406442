;; Consuming generators, and accumulators.

(define generator-fold
  (case-lambda
    ((f sum source)
     (let loop ((sum sum))
       (let ((item (source)))
         (if (eof-object? item) sum (loop (f item sum))))))
    ((f sum source . more)
     (generator-fold (lambda (items sum) (apply f (append items (list sum))))
                     sum
                     (lambda () (next-of-each (cons source more)))))))

;; With no count, or #f, it takes all.
(define-optional (generator->reverse-list source) ((count #f))
  (when count (check-count 'generator->list count))
  (let loop ((taken 0) (items '()))
    (let ((item (if (eqv? taken count) (eof-object) (source))))
      (if (eof-object? item) items (loop (+ taken 1) (cons item items))))))

(define-optional (generator->list source) ((count #f))
  (reverse (generator->reverse-list source count)))

(define-optional (generator->vector source) ((count #f))
  (list->vector (generator->list source count)))

(define-optional (generator->string source) ((count #f))
  (list->string (generator->list source count)))

(define (generator->vector! target at source)
  (let ((size (vector-size 'generator->vector! target)))
    (%check-range 'generator->vector! at at size)
    (vector-copy! target at (generator->vector source (- size at)))
    target))

(define (generator-for-each visit source . more)
  (generator-fold (lambda (items nothing) (apply visit items) nothing)
                  (if #f #f)
                  (lambda () (next-of-each (cons source more)))))

(define (generator-map->list f source . more)
  (reverse (generator-fold (lambda (items results) (cons (apply f items) results))
                           '()
                           (lambda () (next-of-each (cons source more))))))

(define (generator-find wanted? source)
  (let ((item ((gfilter wanted? source))))
    (and (not (eof-object? item)) item)))

(define (generator-count counts? source)
  (generator-fold (lambda (item total) (if (counts? item) (+ total 1) total)) 0 source))

(define (generator-any test source)
  (let ((item (source)))
    (and (not (eof-object? item)) (or (test item) (generator-any test source)))))

(define (generator-every test source)
  (let loop ((result #t))
    (and result
         (let ((item (source)))
           (if (eof-object? item) result (loop (test item)))))))

(define (generator-unfold source unfold . arguments)
  (apply unfold eof-object? (lambda (item) item) (lambda (item) (source)) (source) arguments))

;; Accumulators

(define (make-accumulator f sum finish)
  (lambda (item)
    (if (eof-object? item) (finish sum) (set! sum (f item sum)))))

(define (itself object) object)

(define (listing finish) (make-accumulator cons '() (lambda (items) (finish (reverse items)))))

(define (count-accumulator) (make-accumulator (lambda (item total) (+ total 1)) 0 itself))

(define (list-accumulator) (listing itself))

(define (reverse-list-accumulator) (make-accumulator cons '() itself))

(define (vector-accumulator) (listing list->vector))

(define (reverse-vector-accumulator) (make-accumulator cons '() list->vector))

(define (string-accumulator) (listing list->string))

(define (bytevector-accumulator) (listing (lambda (bytes) (apply bytevector bytes))))

(define (storing store! target at)
  (make-accumulator (lambda (item index) (store! target index item) (+ index 1)) at (lambda (index) target)))

(define (vector-accumulator! target at) (storing vector-set! target at))

(define (bytevector-accumulator! target at) (storing bytevector-u8-set! target at))

(define (sum-accumulator) (make-accumulator + 0 itself))

(define (product-accumulator) (make-accumulator * 1 itself))
