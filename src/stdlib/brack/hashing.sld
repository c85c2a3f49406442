;; Hash functions. Each takes an optional bound, as SRFI 69 wants, and gives a natural number below it.
(define-library (brack hashing)
  (import (brack primitives) (brack syntax) (brack arguments) (brack vectors))
  (export hash-limit mix-hashes hash-structure hash-substring identity-hash hash-for is-equal-hash?
          hash-by-identity equal-hash boolean-hash char-hash char-ci-hash number-hash
          string-hash string-ci-hash symbol-hash)
  (begin
    ;; A prime, and small enough that mixing needs no bignum on a machine of 64 bits.
    (define hash-limit 1073741789)

    (define (mix-hashes sum next)
      (modulo (+ (* sum 1000003) next) hash-limit))

    (define-syntax define-hash
      (syntax-rules ()
        ((_ (name object) body ...)
         (define name
           (case-lambda
             ((object) body ...)
             ((object bound) (below 'name (name object) bound)))))))

    (define (below who hash bound)
      (if (and (exact-integer? bound) (> bound 0))
          (modulo hash bound)
          (%wrong-type who "a positive exact integer" bound)))

    ;; Agrees with eqv?, and never changes. See src/runtime/hashing.sml.
    (define (identity-hash object) (%identity-hash object))

    (define-hash (hash-by-identity object) (identity-hash object))

    (define-hash (boolean-hash truth)
      (check-argument 'boolean-hash boolean? "a boolean" truth)
      (if truth 1 0))

    (define-hash (char-hash char)
      (check-argument 'char-hash char? "a character" char)
      (char->integer char))

    (define-hash (char-ci-hash char)
      (check-argument 'char-ci-hash char? "a character" char)
      (char->integer (char-foldcase char)))

    ;; Agrees with =, so it takes no notice of exactness.
    (define-hash (number-hash number)
      (define (hash-real x)
        (cond ((exact-integer? x) (modulo x hash-limit))
              ((not (finite? x)) 0)
              ((integer? x) (modulo (exact x) hash-limit))
              (else (mix-hashes (numerator (exact x)) (denominator (exact x))))))
      (check-argument 'number-hash number? "a number" number)
      (mix-hashes (hash-real (imag-part number)) (hash-real (real-part number))))

    ;; Division is slow, so the sum is reduced only when the next step could make it a bignum.
    (define (hash-substring text start end)
      (do ((index start (+ index 1))
           (sum 7 (+ (* (if (< sum 1000000000000000) sum (modulo sum hash-limit)) 131)
                     (char->integer (string-ref text index)))))
          ((= index end) (modulo sum hash-limit))))

    (define-hash (string-hash text)
      (hash-substring text 0 (string-size 'string-hash text)))

    (define-hash (string-ci-hash text)
      (check-argument 'string-ci-hash string? "a string" text)
      (string-hash (string-foldcase text)))

    (define-hash (symbol-hash symbol)
      (check-argument 'symbol-hash symbol? "a symbol" symbol)
      (string-hash (symbol->string symbol)))

    (define (hash-bytes bytes)
      (do ((index 0 (+ index 1))
           (sum 11 (mix-hashes sum (bytevector-u8-ref bytes index))))
          ((= index (bytevector-length bytes)) sum)))

    ;; Hashing looks at no more parts of an object than this, so it ends on cyclic data too.
    (define most-parts 4096)

    ;; Hashes pairs, vectors, strings and bytevectors by their contents, and all else by hash-leaf.
    (define (hash-structure hash-leaf object)
      (define (visit object later sum budget)
        (cond ((and (pair? object) (> budget 2) (not (pair? (car object))) (not (vector? (car object))))
               (visit (cdr object) later (mix-hashes sum (hash-flat (car object))) (- budget 2)))
              ((pair? object)
               (go-on (cons (car object) (cons (cdr object) later)) (mix-hashes sum 1) (- budget 2)))
              ((vector? object)
               (let ((size (min (vector-length object) (max budget 0))))
                 (do ((index (- size 1) (- index 1))
                      (later later (cons (vector-ref object index) later)))
                     ((< index 0) (go-on later (mix-hashes sum 2) (- budget size))))))
              (else (go-on later (mix-hashes sum (hash-flat object)) budget))))
      (define (go-on later sum budget)
        (cond ((null? later) sum)
              ((and (<= budget 0) (pair? (car later))) (go-on (cdr later) sum budget))
              (else (visit (car later) (cdr later) sum budget))))
      (define (hash-flat object)
        (cond ((string? object) (string-hash object))
              ((bytevector? object) (hash-bytes object))
              (else (hash-leaf object))))
      (visit object '() 0 most-parts))

    (define-hash (equal-hash object)
      (if (string? object)
          (hash-substring object 0 (string-length object))
          (hash-structure identity-hash object)))

    (define (is-equal-hash? hash same?)
      (%if-reached equal-hash (and (eq? hash equal-hash) (eq? same? equal?)) #f))

    ;; A hash function that agrees with same?, if that is a standard predicate, or else #f.
    ;; A predicate that the program never mentions brings in no code.
    (define (hash-for same?)
      (define-syntax choose
        (syntax-rules ()
          ((_ (predicate hash) ...)
           (or (%if-reached predicate (and (eq? same? predicate) hash) #f) ...))))
      (choose (eq? hash-by-identity) (eqv? hash-by-identity) (equal? equal-hash)
              (string=? string-hash) (string-ci=? string-ci-hash) (= number-hash)
              (char=? char-hash) (char-ci=? char-ci-hash) (symbol=? hash-by-identity)))))
