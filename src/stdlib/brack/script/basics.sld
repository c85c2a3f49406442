;; Small procedures on procedures, symbols, characters and vectors.
(define-library (brack script basics)
  (import (brack primitives) (brack syntax) (brack maps) (brack vectors))
  (export atom? identity compose cube gensym (rename gensym generate-uninterned-symbol)
          symbol-append symbol<? char- char->digit digit->char
          make-initialized-vector (rename make-initialized-vector build-vector) subvector vector-grow)
  (begin
    (define (atom? object) (not (pair? object)))

    (define (identity object) object)

    ;; The last procedure is called first, and each is given all the values of the one after it.
    (define (compose . procedures)
      (let chain ((procedures procedures))
        (cond ((null? procedures) values)
              ((null? (cdr procedures)) (car procedures))
              (else
               (let ((outer (car procedures)) (inner (chain (cdr procedures))))
                 (lambda arguments (apply outer (%values->list (apply inner arguments)))))))))

    (define (cube x) (* x x x))

    ;; Every symbol is interned, so a new one has a name that a program is unlikely to spell.
    (define symbols-made 0)

    (define (new-symbol prefix)
      (set! symbols-made (+ symbols-made 1))
      (string->symbol (string-append prefix "%" (number->string symbols-made))))

    (define gensym
      (case-lambda
        (() (new-symbol "g"))
        ((prefix) (new-symbol (if (symbol? prefix) (symbol->string prefix) prefix)))))

    (define (symbol-append . symbols)
      (string->symbol (apply string-append (map symbol->string symbols))))

    (define (symbol<? one other) (string<? (symbol->string one) (symbol->string other)))

    (define (char- one other) (- (char->integer one) (char->integer other)))

    (define char->digit
      (case-lambda
        ((char) (char->digit char 10))
        ((char radix)
         (let ((value (cond ((char<=? #\0 char #\9) (char- char #\0))
                            ((char<=? #\a char #\z) (+ 10 (char- char #\a)))
                            ((char<=? #\A char #\Z) (+ 10 (char- char #\A)))
                            (else radix))))
           (and (< value radix) value)))))

    (define digit->char
      (case-lambda
        ((digit) (digit->char digit 10))
        ((digit radix) (and (< -1 digit radix) (string-ref "0123456789abcdefghijklmnopqrstuvwxyz" digit)))))

    (define (make-initialized-vector size item-at)
      (do ((result (make-vector size)) (index 0 (+ index 1)))
          ((= index size) result)
        (vector-set! result index (item-at index))))

    (define (subvector items start end) (vector-copy items start end))

    (define (vector-grow items size)
      (let ((result (make-vector size)))
        (vector-copy! result 0 items)
        result))))
