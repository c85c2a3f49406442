;; The list procedures of MIT Scheme, Chez Scheme and Guile that no SRFI has, and those to which the
;; three give different arguments.
(define-library (brack script lists)
  (import (brack primitives) (brack syntax) (brack lists)
          (rename (only (srfi 1) take drop-right remove delete cons* any every) (remove remove-if)))
  (export (rename take list-head) sublist except-last-pair remove
          (rename cons* list*) (rename any ormap) (rename every andmap))
  (begin
    (define (sublist items start end) (list-tail (take items end) start))

    (define (except-last-pair items) (drop-right items 1))

    ;; SRFI 1 gives it a predicate, and R6RS an item.
    (define (remove unwanted items)
      (if (procedure? unwanted) (remove-if unwanted items) (delete unwanted items)))))
