;; SRFI 132: sorting. Every sort is one stable merge sort, which sets nothing until it has made its
;; last comparison.
(define-library (srfi 132)
  (import (brack primitives) (brack syntax) (brack arguments) (brack lists)
          (brack vectors))
  (export list-sorted? vector-sorted?
          list-sort (rename list-sort list-stable-sort) list-sort! (rename list-sort! list-stable-sort!)
          vector-sort (rename vector-sort vector-stable-sort)
          vector-sort! (rename vector-sort! vector-stable-sort!)
          list-merge list-merge! vector-merge vector-merge!
          list-delete-neighbor-dups list-delete-neighbor-dups!
          vector-delete-neighbor-dups vector-delete-neighbor-dups!
          vector-find-median vector-find-median! vector-select! vector-separate!)
  (begin
    (define (check-order who less?)
      (check-argument who procedure? "a procedure" less?))

    (define (list-sorted? less? items)
      (check-list 'list-sorted? items)
      (or (null? items)
          (let loop ((previous (car items)) (rest (cdr items)))
            (or (null? rest)
                (and (not (less? (car rest) previous)) (loop (car rest) (cdr rest)))))))

    (define-ranged (vector-sorted? less? items) () (vector-size items start end)
      (let loop ((index (+ start 1)))
        (or (>= index end)
            (and (not (less? (vector-ref items index) (vector-ref items (- index 1))))
                 (loop (+ index 1))))))

    ;; Merging

    (define (merge less? left right)
      (cond ((null? left) right)
            ((null? right) left)
            ((less? (car right) (car left)) (cons (car right) (merge less? left (cdr right))))
            (else (cons (car left) (merge less? (cdr left) right)))))

    (define (list-merge less? left right)
      (check-list 'list-merge left)
      (check-list 'list-merge right)
      (merge less? left right))

    (define (list-merge! less? left right)
      (check-list 'list-merge! left)
      (check-list 'list-merge! right)
      (let ((head (cons #f '())))
        (let loop ((tail head) (left left) (right right))
          (cond ((null? left) (set-cdr! tail right))
                ((null? right) (set-cdr! tail left))
                ((less? (car right) (car left)) (set-cdr! tail right) (loop right left (cdr right)))
                (else (set-cdr! tail left) (loop left (cdr left) right))))
        (cdr head)))

    (define (part who items start end)
      (%check-range who start end (vector-size who items))
      (vector->list items start end))

    ;; Gives the index after the last that it sets.
    (define (store! target at items)
      (do ((rest items (cdr rest))
           (index at (+ index 1)))
          ((null? rest) index)
        (vector-set! target index (car rest))))

    (define-optional (vector-merge less? left right)
                     ((start1 0) (end1 (vector-size 'vector-merge left))
                      (start2 0) (end2 (vector-size 'vector-merge right)))
      (list->vector (merge less? (part 'vector-merge left start1 end1)
                           (part 'vector-merge right start2 end2))))

    (define-optional (vector-merge! less? target left right)
                     ((at 0) (start1 0) (end1 (vector-size 'vector-merge! left))
                      (start2 0) (end2 (vector-size 'vector-merge! right)))
      (let ((merged (merge less? (part 'vector-merge! left start1 end1)
                           (part 'vector-merge! right start2 end2))))
        (%check-range 'vector-merge! at at (- (vector-size 'vector-merge! target) (length merged)))
        (store! target at merged)
        (if #f #f)))

    ;; Sorting

    (define (sort who less? items)
      (check-order who less?)
      (check-list who items)
      (let sort-front ((items items) (count (length items)))
        (cond ((= count 0) '())
              ((= count 1) (list (car items)))
              (else
               (let ((half (quotient count 2)))
                 (merge less?
                        (sort-front items half)
                        (sort-front (list-tail items half) (- count half))))))))

    (define (list-sort less? items) (sort 'list-sort less? items))

    (define (list-sort! less? items)
      (do ((sorted (sort 'list-sort! less? items) (cdr sorted))
           (rest items (cdr rest)))
          ((null? sorted) items)
        (set-car! rest (car sorted))))

    (define-ranged (vector-sort less? items) () (vector-size items start end)
      (list->vector (sort 'vector-sort less? (vector->list items start end))))

    (define-ranged (vector-sort! less? items) () (vector-size items start end)
      (store! items start (sort 'vector-sort! less? (vector->list items start end)))
      (if #f #f))

    ;; Equal neighbours

    (define (list-delete-neighbor-dups same? items)
      (check-list 'list-delete-neighbor-dups items)
      (let loop ((rest items) (kept '()))
        (cond ((null? rest) (reverse kept))
              ((and (pair? kept) (same? (car kept) (car rest))) (loop (cdr rest) kept))
              (else (loop (cdr rest) (cons (car rest) kept))))))

    (define (list-delete-neighbor-dups! same? items)
      (check-list 'list-delete-neighbor-dups! items)
      (let loop ((rest items))
        (cond ((or (null? rest) (null? (cdr rest))) items)
              ((same? (car rest) (cadr rest)) (set-cdr! rest (cddr rest)) (loop rest))
              (else (loop (cdr rest))))))

    (define-ranged (vector-delete-neighbor-dups same? items) () (vector-size items start end)
      (list->vector (list-delete-neighbor-dups same? (vector->list items start end))))

    (define-ranged (vector-delete-neighbor-dups! same? items) () (vector-size items start end)
      (store! items start (list-delete-neighbor-dups same? (vector->list items start end))))

    ;; Selection

    ;; Calls receive with the items that are below the pivot, level with it, and above it.
    (define (split less? pivot items receive)
      (let loop ((rest items) (below '()) (level '()) (above '()))
        (cond ((null? rest) (receive below level above))
              ((less? (car rest) pivot) (loop (cdr rest) (cons (car rest) below) level above))
              ((less? pivot (car rest)) (loop (cdr rest) below level (cons (car rest) above)))
              (else (loop (cdr rest) below (cons (car rest) level) above)))))

    ;; The median of each five items; fewer than five at the end are left out.
    (define (medians who less? items count)
      (if (< count 5)
          '()
          (cons (caddr (sort who less? (list (car items) (cadr items) (caddr items) (cadddr items)
                                             (car (cddddr items)))))
                (medians who less? (cdr (cddddr items)) (- count 5)))))

    ;; The item that sorting would put at the index. The pivot is a median of medians, so the time
    ;; is linear at worst.
    (define (select who less? items index)
      (let ((count (length items)))
        (if (< count 10)
            (list-ref (sort who less? items) index)
            (let ((pivot (select who less? (medians who less? items count) (quotient count 10))))
              (split less? pivot items
                     (lambda (below level above)
                       (let ((not-above (- count (length above))))
                         (cond ((null? level) (error who "the ordering is not strict:" less?))
                               ((< index (length below)) (select who less? below index))
                               ((< index not-above) pivot)
                               (else (select who less? above (- index not-above)))))))))))

    (define-ranged (vector-select! less? items index) () (vector-size items start end)
      (check-index 'vector-select! index (- end start))
      (select 'vector-select! less? (vector->list items start end) index))

    (define-ranged (vector-separate! less? items count) () (vector-size items start end)
      (%check-range 'vector-separate! count count (- end start))
      (when (< count (- end start))
        (let ((all (vector->list items start end)))
          (split less? (select 'vector-separate! less? all count) all
                 (lambda (below level above) (store! items start (append below level above))))))
      (if #f #f))

    (define (average a b) (/ (+ a b) 2))

    (define (median count item-at none mean)
      (let ((half (quotient count 2)))
        (cond ((= count 0) none)
              ((odd? count) (item-at half))
              (else (mean (item-at (- half 1)) (item-at half))))))

    (define-optional (vector-find-median less? items none) ((mean average))
      (median (vector-size 'vector-find-median items)
              (lambda (index) (select 'vector-find-median less? (vector->list items) index))
              none mean))

    (define-optional (vector-find-median! less? items none) ((mean average))
      (let ((count (vector-size 'vector-find-median! items)))
        (vector-sort! less? items)
        (median count (lambda (index) (vector-ref items index)) none mean)))))
