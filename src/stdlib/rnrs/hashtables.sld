;; R6RS's hash tables. They are of the same type as those of SRFI 69 and SRFI 125.
(define-library (rnrs hashtables)
  (import (brack primitives) (brack syntax) (brack arguments) (brack vectors) (brack hashing)
          (brack tables))
  (export make-eq-hashtable make-eqv-hashtable make-hashtable (rename hash-table? hashtable?)
          hashtable-size hashtable-ref hashtable-set! hashtable-delete! hashtable-contains?
          hashtable-update! hashtable-copy hashtable-clear! hashtable-keys hashtable-entries
          hashtable-equivalence-function hashtable-hash-function hashtable-mutable?
          equal-hash string-hash string-ci-hash symbol-hash)
  (begin
    ;; A capacity is only advice.
    (define (new-table who same? hash given-hash capacity)
      (check-count who capacity)
      (make-table who same? hash given-hash))

    (define-optional (make-eq-hashtable) ((capacity 0))
      (new-table 'make-eq-hashtable eq? identity-hash #f capacity))

    (define-optional (make-eqv-hashtable) ((capacity 0))
      (new-table 'make-eqv-hashtable eqv? identity-hash #f capacity))

    (define-optional (make-hashtable hash same?) ((capacity 0))
      (check-argument 'make-hashtable procedure? "a procedure" hash)
      (new-table 'make-hashtable same? hash hash capacity))

    (define (hashtable-size table)
      (check-table 'hashtable-size table)
      (table-size table))

    (define (hashtable-ref table key default)
      (let ((entry (table-find 'hashtable-ref table key)))
        (if entry (entry-value entry) default)))

    (define (hashtable-set! table key value)
      (table-set! 'hashtable-set! table key value))

    (define (hashtable-delete! table key)
      (table-delete! 'hashtable-delete! table key)
      (if #f #f))

    (define (hashtable-contains? table key)
      (and (table-find 'hashtable-contains? table key) #t))

    (define (hashtable-update! table key update default)
      (table-update! 'hashtable-update! table key
                     (lambda (entry) (update (if entry (entry-value entry) default)))))

    (define-optional (hashtable-copy table) ((mutable? #f))
      (let ((copy (table-copy 'hashtable-copy table entry-value)))
        (if mutable? copy (freeze-table! copy))))

    (define-optional (hashtable-clear! table) ((capacity 0))
      (check-count 'hashtable-clear! capacity)
      (table-clear! 'hashtable-clear! table))

    (define (hashtable-keys table)
      (list->vector (table->list 'hashtable-keys table entry-key)))

    (define (hashtable-entries table)
      (values (list->vector (table->list 'hashtable-entries table entry-key))
              (list->vector (table->list 'hashtable-entries table entry-value))))

    (define (hashtable-equivalence-function table)
      (check-table 'hashtable-equivalence-function table)
      (table-same? table))

    (define (hashtable-hash-function table)
      (check-table 'hashtable-hash-function table)
      (table-given-hash table))

    (define (hashtable-mutable? table)
      (check-table 'hashtable-mutable? table)
      (table-mutable? table))))
