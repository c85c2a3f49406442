;; SRFI 69: hash tables. Where SRFI 125 only adds arguments to a procedure, it is this one.
(define-library (srfi 69)
  (import (brack primitives) (brack syntax) (brack arguments) (brack hashing) (brack tables))
  (export make-hash-table hash-table? alist->hash-table
          hash-table-equivalence-function hash-table-hash-function
          hash-table-ref hash-table-ref/default hash-table-set! hash-table-delete! hash-table-exists?
          hash-table-update! hash-table-update!/default
          hash-table-size hash-table-keys hash-table-values hash-table-walk hash-table-fold
          hash-table->alist hash-table-copy hash-table-merge!
          (rename equal-hash hash) string-hash string-ci-hash hash-by-identity)
  (begin
    (define (hashed-table same? hash)
      (make-table 'make-hash-table same? (lambda (key) (hash key hash-limit)) hash))

    ;; What follows the procedures, such as a size, is only advice.
    (define make-hash-table
      (case-lambda
        (() (make-table 'make-hash-table equal? (lambda (key) (equal-hash key)) equal-hash))
        ((same?) (hashed-table same? (or (hash-for same?) equal-hash)))
        ((same? hash . advice)
         (if (procedure? hash) (hashed-table same? hash) (make-hash-table same?)))))

    (define alist->hash-table
      (case-lambda
        ((pairs) (table-add-pairs! (make-hash-table) pairs))
        ((pairs . arguments) (table-add-pairs! (apply make-hash-table arguments) pairs))))

    (define (hash-table-equivalence-function table)
      (check-table 'hash-table-equivalence-function table)
      (table-same? table))

    (define (hash-table-hash-function table)
      (check-table 'hash-table-hash-function table)
      (table-given-hash table))

    ;; One key

    (define (missing who key)
      (lambda () (error who "key not found:" key)))

    (define-optional (hash-table-ref table key)
                     ((failure (missing 'hash-table-ref key)) (success (lambda (value) value)))
      (let ((entry (table-find 'hash-table-ref table key)))
        (if entry (success (entry-value entry)) (failure))))

    (define (hash-table-ref/default table key default)
      (let ((entry (table-find 'hash-table-ref/default table key)))
        (if entry (entry-value entry) default)))

    (define (hash-table-exists? table key)
      (and (table-find 'hash-table-exists? table key) #t))

    (define hash-table-set!
      (case-lambda
        ((table key value) (table-set! 'hash-table-set! table key value))
        ((table . arguments)
         (check-mutable 'hash-table-set! table)
         (do ((rest arguments (cddr rest)))
             ((null? rest))
           (when (null? (cdr rest))
             (error 'hash-table-set! "no value for the key" (car rest)))
           (table-set! 'hash-table-set! table (car rest) (cadr rest))))))

    (define (hash-table-delete! table key)
      (table-delete! 'hash-table-delete! table key)
      (if #f #f))

    (define-optional (hash-table-update! table key update)
                     ((failure (missing 'hash-table-update! key)) (success (lambda (value) value)))
      (table-update! 'hash-table-update! table key
                     (lambda (entry) (update (if entry (success (entry-value entry)) (failure))))))

    (define (hash-table-update!/default table key update default)
      (table-update! 'hash-table-update!/default table key
                     (lambda (entry) (update (if entry (entry-value entry) default)))))

    ;; The whole table

    (define (hash-table-size table)
      (check-table 'hash-table-size table)
      (table-size table))

    (define (hash-table-keys table) (table->list 'hash-table-keys table entry-key))

    (define (hash-table-values table) (table->list 'hash-table-values table entry-value))

    (define (hash-table->alist table)
      (table->list 'hash-table->alist table
                   (lambda (entry) (cons (entry-key entry) (entry-value entry)))))

    (define (hash-table-walk table visit)
      (table-fold 'hash-table-walk table
                  (lambda (entry nothing) (visit (entry-key entry) (entry-value entry)) nothing)
                  (if #f #f)))

    (define (hash-table-fold table f sum)
      (table-fold 'hash-table-fold table
                  (lambda (entry sum) (f (entry-key entry) (entry-value entry) sum))
                  sum))

    (define-optional (hash-table-copy table) ((mutable? #t))
      (let ((copy (table-copy 'hash-table-copy table entry-value)))
        (if mutable? copy (freeze-table! copy))))

    (define (hash-table-merge! table other)
      (check-mutable 'hash-table-merge! table)
      (table-fold 'hash-table-merge! other
                  (lambda (entry table)
                    (table-set! 'hash-table-merge! table (entry-key entry) (entry-value entry))
                    table)
                  table))))
