;; The names that a script may use without defining them, beyond those of (brack script).
;;
;; This library is an index. The expander reads it only when a script uses a name that nothing binds,
;; and then obeys only the import that lists that name. So each import must be an `only`.
(define-library (brack assumed)
  (import
   (only (srfi 1)
         xcons cons* list-tabulate circular-list proper-list? circular-list? dotted-list? not-pair?
         null-list? list= first second third fourth fifth sixth seventh eighth ninth tenth car+cdr
         take drop take-right drop-right take! drop-right! split-at split-at! last length+
         concatenate append! concatenate! reverse! append-reverse append-reverse!
         zip unzip1 unzip2 unzip3 unzip4 unzip5 count fold unfold pair-fold unfold-right
         pair-fold-right reduce-right append-map append-map! map! map-in-order pair-for-each
         filter-map partition filter! partition! remove! find find-tail any every list-index
         take-while drop-while take-while! span break span! break!
         delete delete-duplicates delete! delete-duplicates! alist-cons alist-copy alist-delete
         alist-delete! lset<= lset= lset-adjoin lset-union lset-union! lset-intersection
         lset-intersection! lset-difference lset-difference! lset-xor lset-xor!
         lset-diff+intersection lset-diff+intersection!)
   (only (rnrs lists) assp memp remp remq remv exists for-all)
   (only (brack script lists) list-head sublist except-last-pair remove list* andmap ormap)
   (only (srfi 132) list-sort vector-sort vector-sort!)
   (only (brack script sorting) sort sort! merge)
   (only (srfi 69)
         hash-table? alist->hash-table hash-table-equivalence-function hash-table-hash-function
         hash-table-ref hash-table-ref/default hash-table-set! hash-table-delete! hash-table-exists?
         hash-table-update! hash-table-update!/default hash-table-size hash-table-keys
         hash-table-values hash-table-walk hash-table-fold hash-table->alist hash-table-copy
         hash-table-merge! hash string-hash string-ci-hash hash-by-identity)
   (only (rnrs hashtables)
         make-eq-hashtable make-eqv-hashtable make-hashtable hashtable? hashtable-size hashtable-ref
         hashtable-set! hashtable-delete! hashtable-contains? hashtable-update! hashtable-copy
         hashtable-clear! hashtable-keys hashtable-entries hashtable-equivalence-function
         hashtable-hash-function hashtable-mutable? equal-hash symbol-hash)
   (only (brack script tables)
         make-hash-table make-equal-hash-table make-string-hash-table make-strong-eqv-hash-table
         make-eqv-hash-table hash-table/put! hash-table/get hash-table/remove! hash-table/count
         hash-table-count hash-table/key-list hash-table-contains? hash-table-clear!
         hash-ref hash-set! hash-remove! hash-for-each hash-fold hash-map->list)
   (only (brack script streams)
         stream list->stream stream->list stream-length stream-ref stream-head stream-tail
         stream-first stream-rest stream-map stream-for-each stream-filter stream-append
         stream-flatmap interleave stream-enumerate-interval add-streams scale-stream display-stream)
   (only (srfi 13)
         string-null? string-join string-concatenate string-index string-contains string-prefix?
         string-suffix? string-reverse string-take string-drop string-pad string-pad-right
         string-trim string-trim-right string-trim-both string-count string-tokenize)
   (only (brack script format) format printf fprintf errorf)
   (only (brack script pretty) pretty-print pp)
   (only (brack script ports)
         with-output-to-string with-input-from-string call-with-output-string call-with-input-string
         call-with-string-output-port open-string-input-port get-line put-string
         print println displayln write-line)
   (only (brack script errors)
         assertion-violation condition? error? message-condition? condition-message condition-irritants
         condition/report-string)
   (only (brack script match) match match-lambda match-lambda* match-let match-let*)
   (only (brack script syntax)
         λ named-lambda fluid-let define-syntax-rule define-integrable letcc call/1cc
         load-relative declare load-option)
   (only (brack prompts)
         make-prompt-tag default-prompt-tag call-with-prompt abort-to-prompt reset shift
         call/ec call-with-escape-continuation let/ec)
   (only (brack primitives) use-modules system-global-environment user-initial-environment)
   (only (srfi 2) and-let*)
   (only (srfi 8) receive)
   (only (srfi 26) cut cute)
   (only (srfi 31) rec)
   (only (srfi 111) box box? unbox set-box!)
   (only (brack script basics)
         atom? identity compose cube gensym generate-uninterned-symbol symbol-append symbol<? char-
         char->digit digit->char make-initialized-vector build-vector subvector vector-grow)
   (only (brack script random) random)
   (only (brack script clocks) runtime real-time cpu-time time)
   (only (brack division) div mod div-and-mod div0 mod0 div0-and-mod0)
   (only (brack script arithmetic)
         fx+ fx- fx* fxquotient fxremainder fxmodulo fxzero? fx= fx< fx> fx<= fx>=
         fx=? fx<? fx>? fx<=? fx>=? fl+ fl- fl* fl/ flsqrt fl= fl< fl> fl<= fl>=)
   (only (srfi 151) bitwise-and bitwise-ior bitwise-xor bitwise-not arithmetic-shift bit-count integer-length)
   (only (brack script bits) logand logior logor bitwise-or logxor lognot ash)))
