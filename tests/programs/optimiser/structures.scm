;; Objects that -O gives types of their own, as they meet other values and the runtime.
(import (scheme base) (scheme write))

(define (show . items) (write items) (newline))
(define-syntax failure
  (syntax-rules () ((_ expression) (guard (fault (#t 'failed)) expression))))

;; A tree of short vectors, and a list of integers.
(define (insert tree key)
  (cond ((null? tree) (vector key '() '()))
        ((< key (vector-ref tree 0)) (vector (vector-ref tree 0) (insert (vector-ref tree 1) key) (vector-ref tree 2)))
        (else (vector (vector-ref tree 0) (vector-ref tree 1) (insert (vector-ref tree 2) key)))))
(define (keys tree after)
  (if (null? tree) after (keys (vector-ref tree 1) (cons (vector-ref tree 0) (keys (vector-ref tree 2) after)))))
(define tree (let loop ((tree '()) (rest '(3 1 4 2))) (if (null? rest) tree (loop (insert tree (car rest)) (cdr rest)))))
(show tree (keys tree '()) (length (keys tree '())) (apply + (keys tree '())) (vector-length tree))
(show (equal? (keys tree '()) '(1 2 3 4)) (equal? (vector-ref tree 2) '#(4 () ())) (equal? tree '#(3 () ())))
(show (failure (vector-ref (vector-ref (vector-ref tree 2) 1) 0)) (failure (cadr (keys (vector-ref tree 2) '()))))

;; The empty list of one type is that of every other.
(define (evens n) (if (= n 0) '() (cons (* 2 n) (evens (- n 1)))))
(define (letters numbers) (if (null? numbers) numbers (cons #\a (letters (cdr numbers)))))
(show (letters (evens 2)) (eq? (cddr (evens 2)) (cdr (letters (evens 1)))))

;; Among other values.
(define mixed (vector 'name (evens 3) 2.5 (evens 0)))
(do ((index 0 (+ index 1))) ((= index 4))
  (let ((item (vector-ref mixed index)))
    (show (pair? item) (null? item) (list? item) (failure (car item)))))

;; A queue, and a ring that is longer than the stretch in which no cycle is looked for.
(define (chain size)
  (let ((head (list 0)))
    (do ((n 1 (+ n 1)) (tail head (cdr tail))) ((= n size) (values head tail)) (set-cdr! tail (list n)))))
(let-values (((head tail) (chain 100005)))
  (show (length head) (eq? head tail) (eq? tail (list-tail head 100004)))
  (set-cdr! tail (cdr head))
  (show (list? head) (failure (length head))))

;; Records with #f for none, which are compared and set.
(define-record-type node (make-node key next) node? (key key) (next next set-next!))
(define (last-node node) (if (next node) (last-node (next node)) node))
(let* ((end (make-node 1 #f)) (twin (make-node 1 #f)) (start (make-node 2 end)))
  (show (eq? (last-node start) end) (eq? (last-node start) twin) (node? (next end)) (failure (key (next end))))
  (set-next! end twin)
  (show (eq? (last-node start) twin) (and (memq twin (list 'a end twin)) #t)))

;; Vectors of vectors, of lists and of procedures.
(define (table size make) (do ((v (make-vector size (make 0))) (i 1 (+ i 1))) ((= i size) v) (vector-set! v i (make i))))
(define (sum-over v value) (do ((i 0 (+ i 1)) (sum 0 (+ sum (value (vector-ref v i))))) ((= i (vector-length v)) sum)))
(let ((rows (table 3 (lambda (i) (table 2 (lambda (j) (* i j))))))
      (adders (table 3 (lambda (i) (lambda (a b c d e) (+ i a b c d e))))))
  (show rows (sum-over rows (lambda (row) (sum-over row values))) (failure (vector-ref rows 3)))
  (show (sum-over adders (lambda (add) (add 1 2 3 4 5))) (procedure? (vector-ref adders 1))))
(show (table 3 evens))

;; A procedure that takes itself, and a stream whose tail is one.
(define (count-down self n) (if (= n 0) 'done (self self (- n 1))))
(define (from n) (cons n (lambda () (from (+ n 1)))))
(show (count-down count-down 100000) (do ((s (from 0) ((cdr s))) (i 0 (+ i 1))) ((= i 5) (car s))))

;; A list that is thrown to a continuation, and again.
(define again #f)
(define (capture items) (call/cc (lambda (k) (set! again k) items)))
(let ((items (capture (evens 1))))
  (show (car items))
  (if (null? (cdr items)) (again (evens 2))))
