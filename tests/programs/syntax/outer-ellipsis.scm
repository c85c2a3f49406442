;; A variable under fewer ellipses in the pattern than in the template stays with its own group (SRFI 149).
(define-syntax edges
  (syntax-rules () ((_ (from to ...) ...) '((from to) ... ...))))
(edges (a b c d) (e f))
