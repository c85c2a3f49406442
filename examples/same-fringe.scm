;; Do two trees have the same leaves in the same order? Each tree is walked by a generator, which
;; call/cc makes out of an ordinary recursive walk, so the comparison stops at the first difference.
(import (scheme base) (scheme write))

(define (leaves tree)
  (define return #f)
  (define (resume)
    (let walk ((tree tree))
      (cond ((pair? tree) (walk (car tree)) (walk (cdr tree)))
            ((not (null? tree))
             (call/cc (lambda (rest-of-walk)
                        (set! resume (lambda () (rest-of-walk #f)))
                        (return tree))))))
    (return (eof-object)))
  (lambda ()
    (call/cc (lambda (caller)
               (set! return caller)
               (resume)))))

(define (same-fringe? one other)
  (let ((next-one (leaves one)) (next-other (leaves other)))
    (let compare ()
      (let* ((a (next-one)) (b (next-other)))
        (and (eqv? a b)
             (or (eof-object? a) (compare)))))))

(write (list (same-fringe? '(1 (2 3) 4) '((1 2) (3 (4))))
             (same-fringe? '(1 (2 3) 4) '(1 (3 2) 4))))
(newline)
