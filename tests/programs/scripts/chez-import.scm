(define-library (helpers)
  (import (only (chezscheme) define printf sort <))
  (export first)
  (begin (define (first items) (printf "~a~n" (sort < items)))))
(import (chezscheme) (helpers))
(first (list (add1 2) (1+ 1)))
(printf "~a~n" (fold-left + 0 (iota 4)))
'not-written
