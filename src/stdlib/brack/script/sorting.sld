;; Sorting, with the order first as in Chez Scheme, or last as in MIT Scheme and Guile.
(define-library (brack script sorting)
  (import (brack primitives) (brack syntax) (srfi 132))
  (export sort sort! merge)
  (begin
    (define (sort-by less? items)
      (if (vector? items) (vector-sort less? items) (list-sort less? items)))

    (define (sort one other)
      (if (procedure? one) (sort-by one other) (sort-by other one)))

    (define (sort-by! less? items)
      (cond ((vector? items) (vector-sort! less? items) items)
            (else (list-sort! less? items))))

    (define (sort! one other)
      (if (procedure? one) (sort-by! one other) (sort-by! other one)))

    (define (merge first second third)
      (if (procedure? first) (list-merge first second third) (list-merge third first second)))))
