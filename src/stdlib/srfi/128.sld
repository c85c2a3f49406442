;; SRFI 128: comparators, with the additions that SRFI 162 asks this library to have.
(define-library (srfi 128)
  (import (brack primitives) (brack syntax) (brack arguments) (brack hashing))
  (export comparator? comparator-ordered? comparator-hashable?
          make-comparator make-pair-comparator make-list-comparator make-vector-comparator
          make-eq-comparator make-eqv-comparator make-equal-comparator
          boolean-hash char-hash char-ci-hash string-hash string-ci-hash symbol-hash number-hash
          hash-bound hash-salt make-default-comparator default-hash comparator-register-default!
          comparator-type-test-predicate comparator-equality-predicate
          comparator-ordering-predicate comparator-hash-function
          comparator-test-type comparator-check-type comparator-hash
          =? <? >? <=? >=? comparator-if<=>
          comparator-max comparator-min comparator-max-in-list comparator-min-in-list
          (rename default default-comparator) boolean-comparator real-comparator
          char-comparator char-ci-comparator string-comparator string-ci-comparator
          pair-comparator list-comparator vector-comparator
          eq-comparator eqv-comparator equal-comparator)
  (begin
    (define-record-type comparator
      (new-comparator type-test equality ordering hash ordered? hashable?)
      comparator?
      (type-test comparator-type-test-predicate)
      (equality comparator-equality-predicate)
      (ordering comparator-ordering-predicate)
      (hash comparator-hash-function)
      (ordered? comparator-ordered?)
      (hashable? comparator-hashable?))

    (define (anything? object) #t)

    ;; As in the SRFI that this one replaced, #t stands for any type, and for equality by the ordering.
    (define (make-comparator type-test equality ordering hash)
      (new-comparator
       (if (eq? type-test #t) anything? type-test)
       (if (eq? equality #t) (lambda (a b) (not (or (ordering a b) (ordering b a)))) equality)
       (or ordering (lambda (a b) (error "the comparator has no ordering; given" a b)))
       (or hash (lambda (object) (error "the comparator has no hash function; given" object)))
       (and ordering #t)
       (and hash #t)))

    (define (comparator-test-type comparator object)
      ((comparator-type-test-predicate comparator) object))

    (define (comparator-check-type comparator object)
      (or (and (comparator-test-type comparator object) #t)
          (%wrong-type 'comparator-check-type "an object of the comparator's type" object)))

    (define (comparator-hash comparator object)
      ((comparator-hash-function comparator) object))

    (define-syntax hash-bound (syntax-rules () ((_) hash-limit)))

    (define-syntax hash-salt (syntax-rules () ((_) 16064047)))

    ;; Comparing

    (define (same? comparator a b) ((comparator-equality-predicate comparator) a b))

    (define (less? comparator a b) ((comparator-ordering-predicate comparator) a b))

    (define-syntax chained
      (syntax-rules ()
        ((_ (comparator a b) test)
         (let ((holds? (lambda (comparator a b) test)))
           (lambda (comparator a b . more)
             (let loop ((a a) (b b) (more more))
               (and (holds? comparator a b) (or (null? more) (loop b (car more) (cdr more))))))))))

    (define =? (chained (by a b) (same? by a b)))
    (define <? (chained (by a b) (less? by a b)))
    (define >? (chained (by a b) (less? by b a)))
    (define <=? (chained (by a b) (or (same? by a b) (less? by a b))))
    (define >=? (chained (by a b) (or (same? by a b) (less? by b a))))

    (define-syntax comparator-if<=>
      (syntax-rules ()
        ((_ left right below level above) (comparator-if<=> default left right below level above))
        ((_ comparator left right below level above)
         (let ((by comparator) (a left) (b right))
           (cond ((less? by a b) below) ((same? by a b) level) (else above))))))

    (define (best who better? items)
      (check-argument who pair? "a list that is not empty" items)
      (do ((rest (cdr items) (cdr rest))
           (best (car items) (if (better? (car rest) best) (car rest) best)))
          ((not (goes-on? who rest)) best)))

    (define (comparator-max-in-list by items)
      (best 'comparator-max-in-list (lambda (a b) (less? by b a)) items))

    (define (comparator-min-in-list by items)
      (best 'comparator-min-in-list (lambda (a b) (less? by a b)) items))

    (define (comparator-max by item . more) (comparator-max-in-list by (cons item more)))

    (define (comparator-min by item . more) (comparator-min-in-list by (cons item more)))

    ;; Comparators of compound objects

    (define (make-pair-comparator cars cdrs)
      (make-comparator
       (lambda (object)
         (and (pair? object)
              (comparator-test-type cars (car object))
              (comparator-test-type cdrs (cdr object))))
       (lambda (a b) (and (same? cars (car a) (car b)) (same? cdrs (cdr a) (cdr b))))
       (and (comparator-ordered? cars)
            (comparator-ordered? cdrs)
            (lambda (a b)
              (if (same? cars (car a) (car b)) (less? cdrs (cdr a) (cdr b)) (less? cars (car a) (car b)))))
       (and (comparator-hashable? cars)
            (comparator-hashable? cdrs)
            (lambda (pair) (mix-hashes (comparator-hash cars (car pair)) (comparator-hash cdrs (cdr pair)))))))

    (define (make-list-comparator items type-test empty? head tail)
      ;; Calls receive with what is left of each after their common beginning.
      (define (after-common a b receive)
        (if (and (not (empty? a)) (not (empty? b)) (same? items (head a) (head b)))
            (after-common (tail a) (tail b) receive)
            (receive a b)))
      (make-comparator
       (lambda (object)
         (and (type-test object)
              (let loop ((rest object))
                (or (empty? rest) (and (comparator-test-type items (head rest)) (loop (tail rest)))))))
       (lambda (a b) (after-common a b (lambda (a b) (and (empty? a) (empty? b)))))
       (and (comparator-ordered? items)
            (lambda (a b)
              (after-common a b (lambda (a b)
                                  (and (not (empty? b)) (or (empty? a) (less? items (head a) (head b))))))))
       (and (comparator-hashable? items)
            (lambda (object)
              (do ((rest object (tail rest))
                   (sum 1 (mix-hashes sum (comparator-hash items (head rest)))))
                  ((empty? rest) sum))))))

    ;; -1, 0 or 1: the shorter comes first, and then the first items that differ decide.
    (define (compare-indexed compare size-of ref a b)
      (let ((size (size-of a)))
        (if (= size (size-of b))
            (let loop ((index 0))
              (if (= index size)
                  0
                  (let ((order (compare (ref a index) (ref b index))))
                    (if (= order 0) (loop (+ index 1)) order))))
            (compare-reals size (size-of b)))))

    (define (make-vector-comparator items type-test size-of ref)
      (define (differ a b) (if (same? items a b) 0 1))
      (define (compare a b) (cond ((same? items a b) 0) ((less? items a b) -1) (else 1)))
      (make-comparator
       (lambda (object)
         (and (type-test object)
              (let loop ((index 0))
                (or (= index (size-of object))
                    (and (comparator-test-type items (ref object index)) (loop (+ index 1)))))))
       (lambda (a b) (= (compare-indexed differ size-of ref a b) 0))
       (and (comparator-ordered? items)
            (lambda (a b) (< (compare-indexed compare size-of ref a b) 0)))
       (and (comparator-hashable? items)
            (lambda (object)
              (do ((index 0 (+ index 1))
                   (sum 2 (mix-hashes sum (comparator-hash items (ref object index)))))
                  ((= index (size-of object)) sum))))))

    ;; The default comparator

    (define registered '())

    (define (comparator-register-default! comparator)
      (check-argument 'comparator-register-default! comparator? "a comparator" comparator)
      (set! registered (cons comparator registered)))

    ;; The part of that list which begins with the object's comparator.
    (define (registration object)
      (let loop ((rest registered))
        (if (or (null? rest) (comparator-test-type (car rest) object)) rest (loop (cdr rest)))))

    ;; Objects of different types are in the order of this number.
    (define (rank object)
      (cond ((null? object) 0)
            ((pair? object) 1)
            ((boolean? object) 2)
            ((char? object) 3)
            ((string? object) 4)
            ((symbol? object) 5)
            ((number? object) 6)
            ((vector? object) 7)
            ((bytevector? object) 8)
            (else (+ 9 (length (registration object))))))

    ;; A NaN comes after every other number.
    (define (compare-reals a b)
      (cond ((< a b) -1) ((> a b) 1) ((= a b) 0) ((not (nan? a)) -1) ((not (nan? b)) 1) (else 0)))

    (define (compare-strings a b)
      (cond ((string<? a b) -1) ((string=? a b) 0) (else 1)))

    ;; -1, 0 or 1. Objects that have no order of their own, and are not eqv?, give 1.
    (define (compare-default a b)
      (cond ((not (= (rank a) (rank b))) (compare-reals (rank a) (rank b)))
            ((null? a) 0)
            ((pair? a)
             (let ((order (compare-default (car a) (car b))))
               (if (= order 0) (compare-default (cdr a) (cdr b)) order)))
            ((boolean? a) (- (if a 1 0) (if b 1 0)))
            ((char? a) (compare-reals (char->integer a) (char->integer b)))
            ((string? a) (compare-strings a b))
            ((symbol? a) (if (eq? a b) 0 (compare-strings (symbol->string a) (symbol->string b))))
            ((number? a)
             (let ((order (compare-reals (real-part a) (real-part b))))
               (if (= order 0) (compare-reals (imag-part a) (imag-part b)) order)))
            ((vector? a) (compare-indexed compare-default vector-length vector-ref a b))
            ((bytevector? a) (compare-indexed compare-reals bytevector-length bytevector-u8-ref a b))
            ((pair? (registration a))
             (let ((by (car (registration a))))
               (cond ((same? by a b) 0) ((and (comparator-ordered? by) (less? by a b)) -1) (else 1))))
            ((eqv? a b) 0)
            ((< (identity-hash a) (identity-hash b)) -1)
            (else 1)))

    (define (default-less? a b) (< (compare-default a b) 0))

    (define (hash-leaf object)
      (cond ((boolean? object) (boolean-hash object))
            ((symbol? object) (symbol-hash object))
            ((number? object) (number-hash object))
            ((or (null? object) (char? object) (null? (registration object))) (identity-hash object))
            (else (comparator-hash (car (registration object)) object))))

    (define (default-hash object) (hash-structure hash-leaf object))

    (define (standard-comparator equality)
      (new-comparator anything? equality default-less? default-hash #t #t))

    (define default (standard-comparator (lambda (a b) (= (compare-default a b) 0))))

    (define (make-default-comparator) default)

    (define (make-eq-comparator) (standard-comparator eq?))

    (define (make-eqv-comparator) (standard-comparator eqv?))

    (define (make-equal-comparator) (standard-comparator equal?))

    ;; Comparators that are ready made

    (define boolean-comparator (make-comparator boolean? boolean=? (lambda (a b) (and (not a) b)) boolean-hash))
    (define real-comparator (make-comparator real? = < number-hash))
    (define char-comparator (make-comparator char? char=? char<? char-hash))
    (define char-ci-comparator (make-comparator char? char-ci=? char-ci<? char-ci-hash))
    (define string-comparator (make-comparator string? string=? string<? string-hash))
    (define string-ci-comparator (make-comparator string? string-ci=? string-ci<? string-ci-hash))
    (define pair-comparator (make-pair-comparator default default))
    (define list-comparator (make-list-comparator default list? null? car cdr))
    (define vector-comparator (make-vector-comparator default vector? vector-length vector-ref))
    (define eq-comparator (make-eq-comparator))
    (define eqv-comparator (make-eqv-comparator))
    (define equal-comparator (make-equal-comparator))))
