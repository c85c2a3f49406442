;; Continuation marks make the continuation visible. `wcm` marks the current frame, and `ccm` lists
;; the marks of all frames. A tail call reuses its frame, so its mark replaces the one before.
(define (recursive n)
  (wcm n (if (= n 0) (begin (write (ccm)) 1) (* n (recursive (- n 1))))))

(define (iterative n product)
  (wcm n (if (= n 0) (begin (write (ccm)) product) (iterative (- n 1) (* n product)))))

(recursive 4)
(newline)
(iterative 4 1)
(newline)
