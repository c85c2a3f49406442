;; Folds, unfolds and maps. Each has a clause for one list, which is all that most programs reach.

(define (apply-with-last f arguments last)
  (apply f (append arguments (list last))))

(define fold
  (case-lambda
    ((f sum items)
     (let loop ((sum sum) (rest items))
       (if (goes-on? 'fold rest) (loop (f (car rest) sum) (cdr rest)) sum)))
    ((f sum items . more)
     (do ((lists (cons items more) (cdrs lists))
          (sum sum (apply-with-last f (cars lists) sum)))
         ((not (all-go-on? 'fold lists)) sum)))))

(define fold-right
  (case-lambda
    ((f last items)
     (let loop ((rest items))
       (cond ((pair? rest) (f (car rest) (loop (cdr rest))))
             ((null? rest) last)
             (else (%wrong-type 'fold-right "a list" items)))))
    ((f last items . more)
     (let loop ((lists (cons items more)))
       (if (all-go-on? 'fold-right lists)
           (apply-with-last f (cars lists) (loop (cdrs lists)))
           last)))))

;; The cdrs are taken first, because f may set them.
(define (pair-fold f sum items . more)
  (let loop ((sum sum) (lists (cons items more)))
    (if (all-go-on? 'pair-fold lists)
        (let ((rests (cdrs lists)))
          (loop (apply-with-last f lists sum) rests))
        sum)))

(define (pair-fold-right f last items . more)
  (let loop ((lists (cons items more)))
    (if (all-go-on? 'pair-fold-right lists)
        (apply-with-last f lists (loop (cdrs lists)))
        last)))

(define (pair-for-each f items . more)
  (let loop ((lists (cons items more)))
    (when (all-go-on? 'pair-for-each lists)
      (let ((rests (cdrs lists)))
        (apply f lists)
        (loop rests)))))

(define (reduce f none items)
  (if (goes-on? 'reduce items) (fold f (car items) (cdr items)) none))

(define (reduce-right f none items)
  (if (goes-on? 'reduce-right items)
      (let loop ((item (car items)) (rest (cdr items)))
        (if (goes-on? 'reduce-right rest) (f item (loop (car rest) (cdr rest))) item))
      none))

(define-optional (unfold stop? item-of next seed) ((tail-of (lambda (seed) '())))
  (let loop ((seed seed))
    (if (stop? seed) (tail-of seed) (cons (item-of seed) (loop (next seed))))))

(define-optional (unfold-right stop? item-of next seed) ((tail '()))
  (let loop ((seed seed) (result tail))
    (if (stop? seed)
        result
        (let ((item (item-of seed)))
          (loop (next seed) (cons item result))))))

(define count
  (case-lambda
    ((counts? items)
     (do ((rest items (cdr rest))
          (total 0 (if (counts? (car rest)) (+ total 1) total)))
         ((not (goes-on? 'count rest)) total)))
    ((counts? items . more)
     (count (lambda (row) (apply counts? row)) (rows 'count (cons items more))))))

;; ((1 2) (a b)) => ((1 a) (2 b))
(define (rows who lists)
  (if (all-go-on? who lists) (cons (cars lists) (rows who (cdrs lists))) '()))

(define append-map
  (case-lambda
    ((f items) (concatenate (map f items)))
    ((f items . more) (concatenate (apply map f items more)))))

(define filter-map
  (case-lambda
    ((f items)
     (let loop ((rest items))
       (cond ((not (goes-on? 'filter-map rest)) '())
             ((f (car rest)) => (lambda (result) (cons result (loop (cdr rest)))))
             (else (loop (cdr rest))))))
    ((f items . more)
     (filter-map (lambda (row) (apply f row)) (rows 'filter-map (cons items more))))))

(define (map! f items . more)
  (do ((results (apply map f items more) (cdr results))
       (rest items (cdr rest)))
      ((null? results) items)
    (set-car! rest (car results))))
