;; The hash tables behind SRFI 69, SRFI 125 and (rnrs hashtables).
;;
;; A bucket is a list of entries. The table also lists all its entries, so that it is walked in the
;; order of insertion, whatever the hashes are. No list is ever changed in place, and no procedure of
;; the program is called while the table is half changed. So such a procedure may itself change the
;; table, or be re-entered.
(define-library (brack tables)
  (import (brack primitives) (brack syntax) (brack arguments) (brack hashing))
  (export make-table hash-table? check-table check-mutable
          table-same? table-given-hash table-mutable? table-size
          entry-key entry-value set-entry-value!
          table-find table-set! table-update! table-add-pairs! table-remove! table-delete!
          table-clear! table-newest table-entries table-fold table->list table-empty-copy table-copy
          freeze-table!)
  (begin
    (define-record-type hash-table
      (new-table same? hash plain? given-hash mutable? buckets log size removed)
      hash-table?
      (same? table-same?)
      (hash table-hash)
      ;; Whether those two are the standard ones, which need not be called for an integer or a symbol.
      (plain? table-plain?)
      ;; What the program is told when it asks for the hash function.
      (given-hash table-given-hash)
      (mutable? table-mutable? set-table-mutable!)
      (buckets table-buckets set-table-buckets!)
      ;; The entries, newest first. Those that were removed stay until they outnumber the rest.
      (log table-log set-table-log!)
      (size table-size set-table-size!)
      (removed table-removed set-table-removed!))

    (define-record-type entry
      (make-entry key hash value present?)
      entry?
      (key entry-key)
      (hash entry-hash)
      (value entry-value set-entry-value!)
      (present? entry-present? set-entry-present!))

    (define fewest-buckets 7)

    (define (empty-table same? hash plain? given-hash)
      (new-table same? hash plain? given-hash #t (make-vector fewest-buckets '()) '() 0 0))

    ;; Keys that are compared by identity are hashed by it, so that they may be changed.
    (define (make-table who same? hash given-hash)
      (check-argument who procedure? "a procedure" same?)
      (if (or (eq? same? eq?) (eq? same? eqv?))
          (empty-table same? identity-hash #t given-hash)
          (empty-table same? hash (is-equal-hash? given-hash same?) given-hash)))

    (define (check-table who table)
      (check-argument who hash-table? "a hash table" table))

    (define (check-mutable who table)
      (check-table who table)
      (check-argument who table-mutable? "a mutable hash table" table))

    (define (freeze-table! table)
      (set-table-mutable! table #f)
      table)

    ;; One key

    ;; One of three expressions, by whether the table's procedures need not be called for the key.
    (define-syntax by-key
      (syntax-rules ()
        ((_ table key for-integer for-symbol otherwise)
         (cond ((and (exact-integer? key) (table-plain? table)) for-integer)
               ((and (symbol? key) (table-plain? table)) for-symbol)
               (else otherwise)))))

    (define (hash-of who table key)
      (by-key table key (abs key) (%identity-hash key)
              (let ((hash ((table-hash table) key)))
                (if (exact-integer? hash) hash (%wrong-type who "an exact integer as a hash" hash)))))

    (define (search table key hash)
      (let ((buckets (table-buckets table)))
        (let loop ((rest (vector-ref buckets (modulo hash (vector-length buckets)))))
          (and (not (null? rest))
               (let ((entry (car rest)))
                 (if (and (= (entry-hash entry) hash)
                          (let ((other (entry-key entry)))
                            (by-key table key (eqv? key other) (eq? key other) ((table-same? table) key other)))
                          (entry-present? entry))
                     entry
                     (loop (cdr rest))))))))

    ;; The entry for the key, or #f.
    (define (table-find who table key)
      (check-table who table)
      (search table key (hash-of who table key)))

    (define (file! buckets entry)
      (let ((index (modulo (entry-hash entry) (vector-length buckets))))
        (vector-set! buckets index (cons entry (vector-ref buckets index)))))

    (define (add! table key hash value)
      (let ((entry (make-entry key hash value #t)))
        (file! (table-buckets table) entry)
        (set-table-log! table (cons entry (table-log table)))
        (set-table-size! table (+ (table-size table) 1))
        (when (> (table-size table) (vector-length (table-buckets table)))
          (rebuild! table))))

    ;; Keys that are multiples of one number would share few buckets if their count had its factors.
    (define (prime-from n)
      (let try ((divisor 2))
        (cond ((> (* divisor divisor) n) n)
              ((= (modulo n divisor) 0) (prime-from (+ n 1)))
              (else (try (+ divisor 1))))))

    ;; Forgets the entries that were removed, and makes twice as many buckets as there are others.
    (define (rebuild! table)
      (let ((buckets (make-vector (prime-from (+ fewest-buckets (* 2 (table-size table)))) '())))
        (do ((rest (table-entries table) (cdr rest))
             (log '() (cons (car rest) log)))
            ((null? rest) (set-table-log! table log))
          (file! buckets (car rest)))
        (set-table-buckets! table buckets)
        (set-table-removed! table 0)))

    (define (store! table key hash value)
      (let ((entry (search table key hash)))
        (if entry (set-entry-value! entry value) (add! table key hash value))))

    (define (table-set! who table key value)
      (check-mutable who table)
      (store! table key (hash-of who table key) value))

    ;; Gives the key the value (compute entry), where the entry is #f if the key has none.
    (define (table-update! who table key compute)
      (check-mutable who table)
      (let* ((hash (hash-of who table key))
             (entry (search table key hash))
             (value (compute entry)))
        (if (and entry (entry-present? entry))
            (set-entry-value! entry value)
            (store! table key hash value))))

    ;; The first pair with a key is the one that counts.
    (define (table-add-pairs! table pairs)
      (cond ((goes-on? 'alist->hash-table pairs)
             (let ((pair (car pairs)))
               (check-argument 'alist->hash-table pair? "a pair" pair)
               (table-update! 'alist->hash-table table (car pair)
                              (lambda (entry) (if entry (entry-value entry) (cdr pair))))
               (table-add-pairs! table (cdr pairs))))
            (else table)))

    (define (table-remove! table entry)
      (when (entry-present? entry)
        (set-entry-present! entry #f)
        (let* ((buckets (table-buckets table))
               (index (modulo (entry-hash entry) (vector-length buckets))))
          (vector-set! buckets index
                       (let without ((rest (vector-ref buckets index)))
                         (if (entry-present? (car rest))
                             (cons (car rest) (without (cdr rest)))
                             (cdr rest)))))
        (set-table-size! table (- (table-size table) 1))
        (set-table-removed! table (+ (table-removed table) 1))
        (when (> (table-removed table) (+ fewest-buckets (table-size table)))
          (rebuild! table))))

    ;; Whether the key was there.
    (define (table-delete! who table key)
      (check-mutable who table)
      (let ((entry (table-find who table key)))
        (and entry (begin (table-remove! table entry) #t))))

    ;; The whole table

    (define (table-clear! who table)
      (check-mutable who table)
      (do ((rest (table-log table) (cdr rest)))
          ((null? rest))
        (set-entry-present! (car rest) #f))
      (set-table-size! table 0)
      (rebuild! table))

    ;; The entry that was added last, or #f.
    (define (table-newest table)
      (let ((log (table-log table)))
        (cond ((null? log) #f)
              ((entry-present? (car log)) (car log))
              (else (set-table-log! table (cdr log))
                    (table-newest table)))))

    ;; Oldest first.
    (define (table-entries table)
      (do ((rest (table-log table) (cdr rest))
           (entries '() (if (entry-present? (car rest)) (cons (car rest) entries) entries)))
          ((null? rest) entries)))

    ;; Folds (f entry sum) over the entries that are there at the start, and still at their turn.
    (define (table-fold who table f sum)
      (check-table who table)
      (do ((rest (table-entries table) (cdr rest))
           (sum sum (if (entry-present? (car rest)) (f (car rest) sum) sum)))
          ((null? rest) sum)))

    (define (table->list who table item-of)
      (check-table who table)
      (let loop ((rest (table-entries table)))
        (if (null? rest) '() (cons (item-of (car rest)) (loop (cdr rest))))))

    (define (table-empty-copy who table)
      (check-table who table)
      (empty-table (table-same? table) (table-hash table) (table-plain? table)
                   (table-given-hash table)))

    ;; The copy has the same keys, and for each entry the value (value-of entry).
    (define (table-copy who table value-of)
      (let ((results (table->list who table (lambda (entry) (cons entry (value-of entry))))))
        (do ((copy (table-empty-copy who table))
             (rest results (cdr rest)))
            ((null? rest) copy)
          (add! copy (entry-key (caar rest)) (entry-hash (caar rest)) (cdar rest)))))))
