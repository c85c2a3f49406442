;; SRFI 125: hash tables, with comparators. They are of the same type as those of SRFI 69.
(define-library (srfi 125)
  (import (brack primitives) (brack syntax) (brack arguments) (brack hashing) (brack tables) (srfi 128)
          (rename (except (srfi 69) make-hash-table alist->hash-table hash-table-delete!
                          hash-table-copy hash-table-merge! hash)
                  (hash-table-walk walk) (hash-table-fold fold)))
  (export make-hash-table hash-table hash-table-unfold alist->hash-table
          hash-table? (rename hash-table-exists? hash-table-contains?) hash-table-exists?
          hash-table-empty? hash-table=? hash-table-mutable?
          hash-table-ref hash-table-ref/default
          hash-table-set! hash-table-delete! hash-table-intern! hash-table-update!
          hash-table-update!/default hash-table-pop! hash-table-clear!
          hash-table-size hash-table-keys hash-table-values hash-table-entries
          hash-table-find hash-table-count
          hash-table-map hash-table-for-each (rename hash-table-for-each hash-table-walk)
          hash-table-map! hash-table-map->list hash-table-fold hash-table-prune!
          hash-table-copy hash-table-empty-copy hash-table->alist
          hash-table-union! (rename hash-table-union! hash-table-merge!)
          hash-table-intersection! hash-table-difference! hash-table-xor!
          hash string-hash string-ci-hash hash-by-identity
          hash-table-equivalence-function hash-table-hash-function)
  (begin
    (define-optional (hash object) ((bound hash-limit))
      (modulo (default-hash object) bound))

    ;; Further arguments, such as a size or `weak-keys`, are only advice.
    (define (make-hash-table keys . arguments)
      (define (table-of same? hash) (make-table 'make-hash-table same? hash hash))
      (cond ((comparator? keys)
             (check-argument 'make-hash-table comparator-hashable? "a comparator that hashes" keys)
             (table-of (comparator-equality-predicate keys) (comparator-hash-function keys)))
            ((not (procedure? keys)) (%wrong-type 'make-hash-table "a comparator or a procedure" keys))
            ((and (pair? arguments) (procedure? (car arguments))) (table-of keys (car arguments)))
            ((hash-for keys) => (lambda (hash) (table-of keys hash)))
            (else (error 'make-hash-table "a hash function is needed for" keys))))

    (define (hash-table comparator . contents)
      (let ((table (make-hash-table comparator)))
        (apply hash-table-set! table contents)
        (unless (= (* 2 (table-size table)) (length contents))
          (error 'hash-table "a key is given twice in" contents))
        table))

    (define (hash-table-unfold stop? entry-of next seed . arguments)
      (do ((table (apply make-hash-table arguments))
           (seed seed (next seed)))
          ((stop? seed) table)
        (let-values (((key value) (entry-of seed)))
          (hash-table-set! table key value))))

    (define (alist->hash-table pairs . arguments)
      (table-add-pairs! (apply make-hash-table arguments) pairs))

    (define (hash-table-empty? table)
      (check-table 'hash-table-empty? table)
      (= (table-size table) 0))

    (define (hash-table=? values-by left right)
      (define (differs key value)
        (let ((entry (table-find 'hash-table=? right key)))
          (not (and entry (=? values-by value (entry-value entry))))))
      (check-table 'hash-table=? left)
      (check-table 'hash-table=? right)
      (and (= (table-size left) (table-size right))
           (not (hash-table-find differs left (lambda () #f)))))

    (define (hash-table-mutable? table)
      (check-table 'hash-table-mutable? table)
      (table-mutable? table))

    ;; Gives how many of the keys were there.
    (define (hash-table-delete! table . keys)
      (check-mutable 'hash-table-delete! table)
      (do ((rest keys (cdr rest))
           (deleted 0 (if (table-delete! 'hash-table-delete! table (car rest)) (+ deleted 1) deleted)))
          ((null? rest) deleted)))

    (define (hash-table-intern! table key compute)
      (let ((entry (table-find 'hash-table-intern! table key)))
        (if entry
            (entry-value entry)
            (let ((value (compute)))
              (table-set! 'hash-table-intern! table key value)
              value))))

    (define (hash-table-pop! table)
      (check-mutable 'hash-table-pop! table)
      (let ((entry (or (table-newest table) (error 'hash-table-pop! "the table is empty"))))
        (table-remove! table entry)
        (values (entry-key entry) (entry-value entry))))

    (define (hash-table-clear! table) (table-clear! 'hash-table-clear! table))

    ;; The whole table

    (define (on-entry f) (lambda (entry) (f (entry-key entry) (entry-value entry))))

    (define (each-entry who table visit)
      (table-fold who table (lambda (entry table) (visit entry) table) table))

    (define (hash-table-entries table)
      (check-table 'hash-table-entries table)
      (values (hash-table-keys table) (hash-table-values table)))

    (define (hash-table-find test table failure)
      (check-table 'hash-table-find table)
      (let loop ((rest (table-entries table)))
        (if (null? rest) (failure) (or ((on-entry test) (car rest)) (loop (cdr rest))))))

    (define (hash-table-count counts? table)
      (table-fold 'hash-table-count table
                  (lambda (entry total) (if ((on-entry counts?) entry) (+ total 1) total))
                  0))

    (define hash-table-map
      (case-lambda
        ((f table) (table-copy 'hash-table-map table (lambda (entry) (f (entry-value entry)))))
        ((f comparator table)
         (alist->hash-table (hash-table->alist (hash-table-map f table)) comparator))))

    ;; These two also take the table first, as in SRFI 69.
    (define (hash-table-for-each visit table)
      (if (hash-table? visit) (walk visit table) (walk table visit)))

    (define (hash-table-fold f sum table)
      (if (hash-table? f) (fold f sum table) (fold table f sum)))

    (define (hash-table-map! f table)
      (check-mutable 'hash-table-map! table)
      (each-entry 'hash-table-map! table (lambda (entry) (set-entry-value! entry ((on-entry f) entry))))
      (if #f #f))

    (define (hash-table-map->list f table) (table->list 'hash-table-map->list table (on-entry f)))

    (define (prune! who table remove?)
      (check-mutable who table)
      (each-entry who table (lambda (entry) (when (remove? entry) (table-remove! table entry)))))

    (define (hash-table-prune! remove? table)
      (prune! 'hash-table-prune! table (on-entry remove?))
      (if #f #f))

    (define-optional (hash-table-copy table) ((mutable? #f))
      (let ((copy (table-copy 'hash-table-copy table entry-value)))
        (if mutable? copy (freeze-table! copy))))

    (define (hash-table-empty-copy table) (table-empty-copy 'hash-table-empty-copy table))

    ;; Tables as sets

    ;; Adds the entries of `other` whose keys are new, and calls on-both with the table's own for the rest.
    (define (add-new! who table other on-both)
      (check-mutable who table)
      (each-entry who other
                  (lambda (entry)
                    (let ((own (table-find who table (entry-key entry))))
                      (if own (on-both own) (table-set! who table (entry-key entry) (entry-value entry))))))
      table)

    (define (hash-table-union! table other)
      (add-new! 'hash-table-union! table other (lambda (own) #f)))

    (define (hash-table-xor! table other)
      (add-new! 'hash-table-xor! table other (lambda (own) (table-remove! table own))))

    (define (hash-table-intersection! table other)
      (prune! 'hash-table-intersection! table
              (lambda (entry) (not (table-find 'hash-table-intersection! other (entry-key entry))))))

    (define (hash-table-difference! table other)
      (prune! 'hash-table-difference! table
              (lambda (entry) (table-find 'hash-table-difference! other (entry-key entry)))))))
