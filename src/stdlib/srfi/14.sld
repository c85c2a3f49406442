;; SRFI 14: sets of characters. A set is never changed, so a procedure whose name ends in ! is the
;; pure one under another name.
(define-library (srfi 14)
  (import (brack primitives) (brack syntax) (brack arguments) (brack lists) (brack vectors)
          (brack hashing) (only (srfi 132) list-sort))
  (export char-set? char-set= char-set<= char-set-hash
          char-set-cursor char-set-ref char-set-cursor-next end-of-char-set?
          char-set-fold char-set-unfold (rename char-set-unfold char-set-unfold!)
          char-set-for-each char-set-map char-set-copy char-set
          list->char-set (rename list->char-set list->char-set!)
          string->char-set (rename string->char-set string->char-set!)
          char-set-filter (rename char-set-filter char-set-filter!)
          ucs-range->char-set (rename ucs-range->char-set ucs-range->char-set!) ->char-set
          char-set->list char-set->string char-set-size char-set-count char-set-contains?
          char-set-every char-set-any
          char-set-adjoin (rename char-set-adjoin char-set-adjoin!)
          char-set-delete (rename char-set-delete char-set-delete!)
          char-set-complement (rename char-set-complement char-set-complement!)
          char-set-union (rename char-set-union char-set-union!)
          char-set-intersection (rename char-set-intersection char-set-intersection!)
          char-set-difference (rename char-set-difference char-set-difference!)
          char-set-xor (rename char-set-xor char-set-xor!)
          char-set-diff+intersection (rename char-set-diff+intersection char-set-diff+intersection!)
          char-set:lower-case char-set:upper-case char-set:title-case char-set:letter char-set:digit
          char-set:letter+digit char-set:graphic char-set:printing char-set:whitespace
          char-set:iso-control char-set:punctuation char-set:symbol char-set:hex-digit char-set:blank
          char-set:ascii char-set:empty char-set:full)
  (begin
    ;; The edges are a rising vector of code points: where a run of members begins, where it has
    ;; ended, where the next begins, and so on.
    (define-record-type <char-set>
      (set-with edges)
      char-set?
      (edges set-edges))

    (define (edges-of who set)
      (check-argument who char-set? "a char-set" set)
      (set-edges set))

    (define (code-of who char)
      (check-argument who char? "a character" char)
      (char->integer char))

    ;; How many edges are at or below the code. It is odd for a member.
    (define (edges-up-to edges code)
      (let search ((low 0) (high (vector-length edges)))
        (if (= low high)
            low
            (let ((middle (quotient (+ low high) 2)))
              (if (<= (vector-ref edges middle) code) (search (+ middle 1) high) (search low middle))))))

    (define (char-set-contains? set char)
      (odd? (edges-up-to (edges-of 'char-set-contains? set) (code-of 'char-set-contains? char))))

    ;; Algebra

    ;; The characters for which (member? in-left? in-right?) holds. It must not hold of two #f.
    (define (combine who member? left right)
      (define (edge edges index) (if (< index (vector-length edges)) (vector-ref edges index) #x200000))
      (let ((left (edges-of who left)) (right (edges-of who right)))
        (let sweep ((i 0) (j 0) (inside? #f) (found '()))
          (if (and (= i (vector-length left)) (= j (vector-length right)))
              (set-with (list->vector (reverse found)))
              (let* ((code (min (edge left i) (edge right j)))
                     (i (if (= (edge left i) code) (+ i 1) i))
                     (j (if (= (edge right j) code) (+ j 1) j))
                     (now? (member? (odd? i) (odd? j))))
                (sweep i j now? (if (eq? now? inside?) found (cons code found))))))))

    (define (combine-all who member? set others)
      (edges-of who set)
      (do ((rest others (cdr rest))
           (result set (combine who member? result (car rest))))
          ((null? rest) result)))

    (define (either a b) (or a b))
    (define (both a b) (and a b))
    (define (only-first a b) (and a (not b)))
    (define (only-one a b) (not (eq? a b)))

    (define (char-set-union . sets) (combine-all 'char-set-union either char-set:empty sets))

    (define (char-set-intersection . sets) (combine-all 'char-set-intersection both char-set:full sets))

    (define (char-set-xor . sets) (combine-all 'char-set-xor only-one char-set:empty sets))

    (define (char-set-difference set . others) (combine-all 'char-set-difference only-first set others))

    (define (char-set-complement set) (combine 'char-set-complement only-first char-set:full set))

    (define (char-set-diff+intersection set . others)
      (let ((difference (combine-all 'char-set-diff+intersection only-first set others)))
        (values difference (char-set-difference set difference))))

    (define (char-set-adjoin set . chars) (add-chars 'char-set-adjoin chars set))

    (define (char-set-delete set . chars)
      (combine 'char-set-delete only-first set (add-chars 'char-set-delete chars char-set:empty)))

    ;; Whether combining each set with the next leaves nothing.
    (define (leaves-nothing? who member? sets)
      (or (null? sets)
          (null? (cdr sets))
          (and (= (vector-length (set-edges (combine who member? (car sets) (cadr sets)))) 0)
               (leaves-nothing? who member? (cdr sets)))))

    (define (char-set= . sets) (leaves-nothing? 'char-set= only-one sets))

    (define (char-set<= . sets) (leaves-nothing? 'char-set<= only-first sets))

    (define-optional (char-set-hash set) ((bound 0))
      (check-count 'char-set-hash bound)
      (modulo (hash-structure (lambda (code) code) (edges-of 'char-set-hash set))
              (if (= bound 0) hash-limit bound)))

    ;; Making sets

    (define (add-chars who chars base)
      (define (runs codes end)
        (cond ((null? codes) (if end (list end) '()))
              ((and end (<= (car codes) end)) (runs (cdr codes) (+ (car codes) 1)))
              (end (cons end (runs codes #f)))
              (else (cons (car codes) (runs (cdr codes) (+ (car codes) 1))))))
      (let loop ((rest chars) (codes '()))
        (if (goes-on? who rest)
            (loop (cdr rest) (cons (code-of who (car rest)) codes))
            (combine who either base (set-with (list->vector (runs (list-sort < codes) #f)))))))

    (define (char-set . chars) (add-chars 'char-set chars char-set:empty))

    (define-optional (list->char-set chars) ((base char-set:empty))
      (add-chars 'list->char-set chars base))

    (define-optional (string->char-set text) ((base char-set:empty))
      (add-chars 'string->char-set (string->list text 0 (string-size 'string->char-set text)) base))

    ;; Every code point that is assigned can be a character, so there is never an error to raise.
    (define-optional (ucs-range->char-set start end) ((error? #f) (base char-set:empty))
      (check-span 'ucs-range->char-set start end)
      (let ((end (min end #x110000)))
        (combine 'ucs-range->char-set either base
                 (if (< start end)
                     (char-set-intersection (set-with (vector start end)))
                     char-set:empty))))

    (define (->char-set object)
      (cond ((char-set? object) object)
            ((string? object) (string->char-set object))
            ((char? object) (char-set object))
            (else (%wrong-type '->char-set "a char-set, a string or a character" object))))

    (define (char-set-copy set) (set-with (edges-of 'char-set-copy set)))

    (define-optional (char-set-unfold stop? char-of next seed) ((base char-set:empty))
      (let loop ((seed seed) (chars '()))
        (if (stop? seed)
            (add-chars 'char-set-unfold chars base)
            (let ((char (char-of seed)))
              (loop (next seed) (cons char chars))))))

    (define-optional (char-set-filter keep? set) ((base char-set:empty))
      (add-chars 'char-set-filter
                 (fold 'char-set-filter (lambda (char kept) (if (keep? char) (cons char kept) kept)) '() set)
                 base))

    (define (char-set-map f set)
      (add-chars 'char-set-map
                 (fold 'char-set-map (lambda (char images) (cons (f char) images)) '() set)
                 char-set:empty))

    ;; Going through a set, in rising order. A cursor is the code of a member, or #f at the end.

    (define (member-from edges code)
      (let ((index (edges-up-to edges code)))
        (cond ((odd? index) code)
              ((< index (vector-length edges)) (vector-ref edges index))
              (else #f))))

    (define (check-cursor who cursor)
      (check-argument who exact-integer? "a cursor that is not at the end" cursor))

    (define (char-set-cursor set) (member-from (edges-of 'char-set-cursor set) 0))

    (define (end-of-char-set? cursor) (not cursor))

    (define (char-set-ref set cursor)
      (check-cursor 'char-set-ref cursor)
      (integer->char cursor))

    (define (char-set-cursor-next set cursor)
      (check-cursor 'char-set-cursor-next cursor)
      (member-from (edges-of 'char-set-cursor-next set) (+ cursor 1)))

    (define (fold who f sum set)
      (let ((edges (edges-of who set)))
        (do ((index 0 (+ index 2))
             (sum sum (do ((code (vector-ref edges index) (+ code 1))
                           (sum sum (f (integer->char code) sum)))
                          ((= code (vector-ref edges (+ index 1))) sum))))
            ((= index (vector-length edges)) sum))))

    (define (char-set-fold f sum set) (fold 'char-set-fold f sum set))

    (define (char-set-for-each visit set)
      (fold 'char-set-for-each (lambda (char nothing) (visit char) nothing) (if #f #f) set))

    (define (char-set->list set) (reverse (fold 'char-set->list cons '() set)))

    (define (char-set->string set) (list->string (reverse (fold 'char-set->string cons '() set))))

    (define (char-set-count counts? set)
      (fold 'char-set-count (lambda (char total) (if (counts? char) (+ total 1) total)) 0 set))

    (define (char-set-size set)
      (do ((edges (edges-of 'char-set-size set))
           (index 0 (+ index 2))
           (total 0 (+ total (- (vector-ref (set-edges set) (+ index 1)) (vector-ref (set-edges set) index)))))
          ((= index (vector-length edges)) total)))

    (define (char-set-any test set)
      (let ((edges (edges-of 'char-set-any set)))
        (let loop ((code (member-from edges 0)))
          (and code (or (test (integer->char code)) (loop (member-from edges (+ code 1))))))))

    (define (char-set-every test set)
      (let ((edges (edges-of 'char-set-every set)))
        (let loop ((code (member-from edges 0)) (result #t))
          (if (and code result) (loop (member-from edges (+ code 1)) (test (integer->char code))) result))))

    ;; The standard sets, as the SRFI's note of 2019 defines them from Unicode's properties

    (define char-set:empty (set-with (vector)))
    (define char-set:full (set-with (vector 0 #xD800 #xE000 #x110000)))
    (define char-set:ascii (set-with (vector 0 #x80)))
    (define char-set:iso-control (set-with (vector 0 #x20 #x7F #xA0)))
    (define char-set:hex-digit (set-with (vector #x30 #x3A #x41 #x47 #x61 #x67)))
    (define char-set:lower-case (set-with (%lower-case-edges)))
    (define char-set:upper-case (set-with (%upper-case-edges)))
    (define char-set:title-case (set-with (%title-case-edges)))
    (define char-set:letter (set-with (%alphabetic-edges)))
    (define char-set:digit (set-with (%digit-edges)))
    (define char-set:whitespace (set-with (%whitespace-edges)))
    (define char-set:punctuation (set-with (%punctuation-edges)))
    (define char-set:symbol (set-with (%symbol-edges)))
    (define char-set:graphic (set-with (%graphic-edges)))
    (define char-set:letter+digit (char-set-union char-set:letter char-set:digit))
    (define char-set:printing (char-set-union char-set:graphic char-set:whitespace))

    ;; White space, but for what ends a line or a page.
    (define char-set:blank
      (char-set-difference char-set:whitespace (set-with (vector #xA #xE #x85 #x86 #x2028 #x202A))))))
