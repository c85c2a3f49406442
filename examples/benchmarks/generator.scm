;; A generator made with call/cc walks a tree, leaf by leaf. Input: depth, rounds.
(import (scheme base) (scheme read) (scheme write))

(define (make-generator produce)
  (let ((return #f) (resume #f))
    (define (yield item)
      (call/cc (lambda (k) (set! resume k) (return item))))
    (lambda ()
      (call/cc (lambda (k)
                 (set! return k)
                 (if resume
                     (resume #f)
                     (begin (produce yield) (return #f))))))))

(define (tree depth label)
  (if (= depth 0)
      label
      (cons (tree (- depth 1) (* 2 label)) (tree (- depth 1) (+ (* 2 label) 1)))))

(define (sum-leaves tree)
  (let ((next (make-generator
               (lambda (yield)
                 (let walk ((tree tree))
                   (if (pair? tree)
                       (begin (walk (car tree)) (walk (cdr tree)))
                       (yield tree)))))))
    (let loop ((sum 0))
      (let ((leaf (next)))
        (if leaf (loop (+ sum leaf)) sum)))))

(write (let* ((whole (tree (read) 1)) (rounds (read)))
         (do ((i 0 (+ i 1)) (sum 0 (+ sum (sum-leaves whole))))
             ((= i rounds) sum))))
(newline)
