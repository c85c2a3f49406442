;; The names that MIT Scheme and Guile have for hash tables. The tables are those of SRFI 69.
(define-library (brack script tables)
  (import (brack primitives) (brack syntax) (rename (srfi 69) (make-hash-table make-srfi-table))
          (only (rnrs hashtables) hashtable-clear!))
  (export make-hash-table make-equal-hash-table (rename make-equal-hash-table make-string-hash-table)
          make-strong-eqv-hash-table (rename make-strong-eqv-hash-table make-eqv-hash-table)
          (rename hash-table-set! hash-table/put!) (rename hash-table-ref/default hash-table/get)
          (rename hash-table-delete! hash-table/remove!) (rename hash-table-size hash-table/count)
          (rename hash-table-size hash-table-count) (rename hash-table-keys hash-table/key-list)
          (rename hash-table-exists? hash-table-contains?) (rename hashtable-clear! hash-table-clear!)
          hash-ref hash-set! (rename hash-table-delete! hash-remove!)
          hash-for-each hash-fold hash-map->list)
  (begin
    ;; Guile gives it a size, which is only advice.
    (define make-hash-table
      (case-lambda
        (() (make-srfi-table))
        ((same?) (if (exact-integer? same?) (make-srfi-table) (make-srfi-table same?)))
        ((same? hash . advice) (make-srfi-table same? hash))))

    (define (make-equal-hash-table . size) (make-srfi-table))

    (define (make-strong-eqv-hash-table . size) (make-srfi-table eqv?))

    (define hash-ref
      (case-lambda
        ((table key) (hash-table-ref/default table key #f))
        ((table key default) (hash-table-ref/default table key default))))

    (define (hash-set! table key value)
      (hash-table-set! table key value)
      value)

    (define (hash-for-each visit table) (hash-table-walk table visit))

    (define (hash-fold f sum table) (hash-table-fold table f sum))

    (define (hash-map->list f table)
      (hash-table-fold table (lambda (key value results) (cons (f key value) results)) '()))))
