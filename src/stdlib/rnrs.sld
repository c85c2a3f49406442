;; Every (rnrs ...) library but eval. Unlike R6RS's, it takes in r5rs, mutable-pairs and mutable-
;; strings.
(define-library (rnrs)
  (import (except (brack primitives) call/cc) (brack syntax) (brack control) (brack lists)
          (brack vectors) (brack maps) (brack numbers) (brack division)
          (only (brack textbook) assert) (brack ports) (brack promises) (rnrs lists) (rnrs sorting)
          (rnrs hashtables) (rnrs arithmetic bitwise) (rnrs records syntactic))
  (export * + - ... / < <= = => > >= _ abs acos and angle append apply asin assert assoc assp assq
          assv atan begin binary-port? bitwise-and bitwise-arithmetic-shift
          bitwise-arithmetic-shift-left bitwise-arithmetic-shift-right bitwise-bit-count
          bitwise-bit-field bitwise-bit-set? bitwise-copy-bit bitwise-copy-bit-field
          bitwise-first-bit-set bitwise-if bitwise-ior bitwise-length bitwise-not
          bitwise-reverse-bit-field bitwise-rotate-bit-field bitwise-xor boolean=? boolean?
          bytevector-copy bytevector-length bytevector-u8-ref bytevector-u8-set! bytevector? caaaar
          caaadr caaar caadar caaddr caadr caar cadaar cadadr cadar caddar cadddr caddr cadr
          call-with-current-continuation call-with-input-file call-with-output-file call-with-port
          call-with-values call/cc car case case-lambda cdaaar cdaadr cdaar cdadar cdaddr cdadr cdar
          cddaar cddadr cddar cdddar cddddr cdddr cddr cdr ceiling char->integer char-alphabetic?
          char-ci<=? char-ci<? char-ci=? char-ci>=? char-ci>? char-downcase char-foldcase
          char-lower-case? char-numeric? char-upcase char-upper-case? char-whitespace? char<=?
          char<? char=? char>=? char>? char? close-input-port close-output-port close-port
          command-line complex? cond cons cons* cos current-error-port current-input-port
          current-output-port define define-record-type define-syntax delay delete-file denominator
          display div div-and-mod div0 div0-and-mod0 do dynamic-wind else eof-object eof-object? eq?
          equal-hash equal? eqv? error even? exact exact->inexact exact-integer-sqrt exact? exists
          exit exp expt fields file-exists? filter find finite? floor flush-output-port fold-left
          fold-right for-all for-each force gcd guard hashtable-clear! hashtable-contains?
          hashtable-copy hashtable-delete! hashtable-entries hashtable-equivalence-function
          hashtable-hash-function hashtable-keys hashtable-mutable? hashtable-ref hashtable-set!
          hashtable-size hashtable-update! hashtable? if imag-part immutable inexact inexact->exact
          inexact? infinite? input-port? integer->char integer? lambda lcm length let let*
          let*-values let-syntax let-values letrec letrec* letrec-syntax list list->string
          list->vector list-ref list-sort list-tail list? log magnitude make-bytevector
          make-eq-hashtable make-eqv-hashtable make-hashtable make-polar make-rectangular
          make-string make-vector map max member memp memq memv min mod mod0 modulo mutable nan?
          negative? newline nongenerative not null-environment null? number->string number?
          numerator odd? opaque open-input-file open-output-file or output-port? pair? parent
          partition peek-char port? positive? procedure? protocol quasiquote quote quotient raise
          raise-continuable rational? rationalize read read-char real-part real? remainder remove
          remp remq remv reverse round scheme-report-environment sealed set! set-car! set-cdr! sin
          sqrt string string->list string->number string->symbol string->utf8 string-append
          string-ci-hash string-ci<=? string-ci<? string-ci=? string-ci>=? string-ci>? string-copy
          string-downcase string-fill! string-foldcase string-for-each string-hash string-length
          string-ref string-set! string-upcase string<=? string<? string=? string>=? string>?
          string? substring symbol->string symbol-hash symbol=? symbol? syntax-rules tan
          textual-port? truncate unless unquote unquote-splicing utf8->string values vector
          vector->list vector-fill! vector-for-each vector-length vector-map vector-ref vector-set!
          vector-sort vector-sort! vector? when with-exception-handler with-input-from-file
          with-output-to-file write write-char zero?))
