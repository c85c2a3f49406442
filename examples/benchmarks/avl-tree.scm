;; Persistent balanced trees of records. Input: keys, rounds.
(import (scheme base) (scheme read) (scheme write))

(define-record-type node
  (make-node left key right height)
  node?
  (left left)
  (key key)
  (right right)
  (height node-height))

(define (height tree) (if (node? tree) (node-height tree) 0))

(define (join low middle high)
  (make-node low middle high (+ 1 (max (height low) (height high)))))

(define (rotate-right tree)
  (let ((low (left tree)))
    (join (left low) (key low) (join (right low) (key tree) (right tree)))))

(define (rotate-left tree)
  (let ((high (right tree)))
    (join (join (left tree) (key tree) (left high)) (key high) (right high))))

(define (lean tree) (- (height (right tree)) (height (left tree))))

(define (balance low middle high)
  (case (- (height high) (height low))
    ((-2) (rotate-right (join (if (> (lean low) 0) (rotate-left low) low) middle high)))
    ((2) (rotate-left (join low middle (if (< (lean high) 0) (rotate-right high) high))))
    (else (join low middle high))))

(define (insert tree new)
  (cond ((not (node? tree)) (join #f new #f))
        ((< new (key tree)) (balance (insert (left tree) new) (key tree) (right tree)))
        ((> new (key tree)) (balance (left tree) (key tree) (insert (right tree) new)))
        (else tree)))

(define (weight tree)
  (if (node? tree) (+ (weight (left tree)) (* (key tree) (height tree)) (weight (right tree))) 0))

(define (random-tree count seed)
  (do ((i 0 (+ i 1))
       (seed seed (modulo (+ (* seed 75) 74) 65537))
       (tree #f (insert tree seed)))
      ((= i count) tree)))

(write (let* ((count (read)) (rounds (read)))
         (do ((i 0 (+ i 1)) (sum 0 (+ sum (weight (random-tree count i)))))
             ((= i rounds) sum))))
(newline)
