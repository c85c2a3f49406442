;; Making generators, from data and from other generators.

;; Binds the next item for the body, unless there is none: then gives the end of file.
(define-syntax with-next
  (syntax-rules ()
    ((_ (item next) body ...) (let ((item next)) (if (eof-object? item) item (begin body ...))))))

(define (list->generator items)
  (lambda ()
    (if (goes-on? 'list->generator items)
        (let ((item (car items)))
          (set! items (cdr items))
          item)
        (eof-object))))

(define (generator . items) (list->generator items))

(define (circular-generator item . more)
  (gflatten (lambda () (cons item more))))

;; Once it has stopped, it does not ask again.
(define (make-unfold-generator stop? item-of next seed)
  (define stopped? #f)
  (lambda ()
    (cond ((or stopped? (stop? seed)) (set! stopped? #t) (eof-object))
          (else (let ((item (item-of seed)))
                  (set! seed (next seed))
                  item)))))

(define (indexed-generator item-at from to step)
  (make-unfold-generator (lambda (index) (eqv? index to)) item-at (lambda (index) (+ index step)) from))

(define (progression start step count)
  (indexed-generator (lambda (index) (+ start (* index step))) 0 count 1))

(define-optional (make-iota-generator count) ((start 0) (step 1))
  (let ((count (if (integer? count) (exact count) count)))
    (check-count 'make-iota-generator count)
    (progression start step count)))

(define make-range-generator
  (case-lambda
    ((start) (progression start 1 #f))
    ((start end) (make-range-generator start end 1))
    ((start end step) (gtake-while (lambda (number) (< number end)) (progression start step #f)))))

(define-ranged (vector->generator source) () (vector-size source start end)
  (indexed-generator (lambda (index) (vector-ref source index)) start end 1))

(define-optional (reverse-vector->generator source)
                 ((end (vector-size 'reverse-vector->generator source)) (start 0))
  (%check-range 'reverse-vector->generator start end (vector-size 'reverse-vector->generator source))
  (indexed-generator (lambda (index) (vector-ref source index)) (- end 1) (- start 1) -1))

(define-ranged (string->generator source) () (string-size source start end)
  (indexed-generator (lambda (index) (string-ref source index)) start end 1))

(define (bytevector-size who source)
  (if (bytevector? source) (bytevector-length source) (%wrong-type who "a bytevector" source)))

(define-ranged (bytevector->generator source) () (bytevector-size source start end)
  (indexed-generator (lambda (index) (bytevector-u8-ref source index)) start end 1))

(define (make-coroutine-generator produce)
  (define return #f)
  (define (finish)
    (set! resume finish)
    (return (eof-object)))
  (define (yield item)
    (call/cc (lambda (k)
               (set! resume (lambda () (k (if #f #f))))
               (return item))))
  (define (resume) (produce yield) (finish))
  (lambda () (call/cc (lambda (k) (set! return k) (resume)))))

(define (make-for-each-generator for-each collection)
  (make-coroutine-generator (lambda (yield) (for-each yield collection))))

;; Generators from generators

(define (gcons* first . more)
  (let split ((first first) (more more) (items '()))
    (if (null? more)
        (gappend (list->generator (reverse items)) first)
        (split (car more) (cdr more) (cons first items)))))

(define (gappend . sources)
  (define (next)
    (cond ((null? sources) (eof-object))
          ((null? (cdr sources)) ((car sources)))
          (else (let ((item ((car sources))))
                  (cond ((eof-object? item) (set! sources (cdr sources)) (next))
                        (else item))))))
  next)

(define (gflatten source)
  (define items '())
  (define (next)
    (if (goes-on? 'gflatten items)
        (let ((item (car items)))
          (set! items (cdr items))
          item)
        (with-next (more (source))
          (set! items more)
          (next))))
  next)

(define ggroup
  (case-lambda
    ((source size)
     (check-count 'ggroup size)
     (lambda ()
       (let ((group (generator->list source size)))
         (if (null? group) (eof-object) group))))
    ((source size padding)
     (gmap (lambda (group) (append group (make-list (- size (length group)) padding)))
           (ggroup source size)))))

(define (merge-two less? left right)
  ;; Each is empty, or holds what has been taken from that generator and not yet given.
  (define left-ahead '())
  (define right-ahead '())
  (lambda ()
    (let* ((a (if (null? left-ahead) (left) (car left-ahead)))
           (b (if (null? right-ahead) (right) (car right-ahead)))
           (right-first? (or (eof-object? a) (and (not (eof-object? b)) (less? b a)))))
      (set! left-ahead (if right-first? (list a) '()))
      (set! right-ahead (if right-first? '() (list b)))
      (if right-first? b a))))

(define (gmerge less? source . more)
  (let merge-front ((sources (cons source more)) (count (+ 1 (length more))))
    (if (= count 1)
        (car sources)
        (let ((half (quotient count 2)))
          (merge-two less? (merge-front sources half) (merge-front (list-tail sources half) (- count half)))))))

;; A list of the next item of each generator, or the end of file if one has ended.
(define (next-of-each sources)
  (if (null? sources)
      '()
      (with-next (item ((car sources)))
        (with-next (items (next-of-each (cdr sources)))
          (cons item items)))))

(define gmap
  (case-lambda
    ((f source) (lambda () (with-next (item (source)) (f item))))
    ((f source . more) (lambda () (with-next (items (next-of-each (cons source more))) (apply f items))))))

(define (gcombine f seed source . more)
  (lambda ()
    (with-next (items (next-of-each (cons source more)))
      (let-values (((item next-seed) (apply f (append items (list seed)))))
        (set! seed next-seed)
        item))))

(define (gfilter keep? source)
  (define (next) (with-next (item (source)) (if (keep? item) item (next))))
  next)

(define (gremove drop? source) (gfilter (lambda (item) (not (drop? item))) source))

(define (gstate-filter f seed source)
  (gfilter (lambda (item)
             (let-values (((keep? next-seed) (f item seed)))
               (set! seed next-seed)
               keep?))
           source))

(define-optional (gtake source count) ((padding (eof-object)))
  (check-count 'gtake count)
  (indexed-generator (lambda (index) (let ((item (source))) (if (eof-object? item) padding item)))
                     0 count 1))

(define (gdrop source count)
  (check-count 'gdrop count)
  (gdrop-while (lambda (item) (set! count (- count 1)) (>= count 0)) source))

(define (gtake-while take? source)
  (lambda ()
    (with-next (item (source))
      (cond ((take? item) item)
            (else (set! source eof-object) (eof-object))))))

(define (gdrop-while drop? source)
  (define dropping? #t)
  (gremove (lambda (item)
             (set! dropping? (and dropping? (drop? item)))
             dropping?)
           source))

(define-optional (gdelete key source) ((same? equal?))
  (gremove (lambda (item) (same? key item)) source))

(define-optional (gdelete-neighbor-dups source) ((same? equal?))
  (gstate-filter (lambda (item kept)
                   (if (and (pair? kept) (same? (car kept) item)) (values #f kept) (values #t (list item))))
                 '()
                 source))

(define (gindex source indices)
  (define position 0)
  (lambda ()
    (with-next (index (indices))
      (unless (and (exact-integer? index) (>= index position))
        (%wrong-type 'gindex "an index above the one before" index))
      (let skip ()
        (with-next (item (source))
          (set! position (+ position 1))
          (if (> position index) item (skip)))))))

(define (gselect source truths)
  (define (next)
    (with-next (item (source))
      (with-next (keep? (truths))
        (if keep? item (next)))))
  next)
