;; Every (rnrs ...) library but eval. Unlike R6RS's, it takes in r5rs, mutable-pairs and mutable-
;; strings.
(define-library (rnrs)
  (import (except (brack primitives) call/cc) (brack syntax) (brack control) (brack lists)
          (brack vectors) (brack maps) (brack numbers) (brack ports) (brack promises)
          (brack textbook))
  (export * + - ... / < <= = => > >= _ abs acos and angle append apply asin assert assoc assq assv
          atan begin binary-port? boolean=? boolean? bytevector-copy bytevector-length
          bytevector-u8-ref bytevector-u8-set! bytevector? caaaar caaadr caaar caadar caaddr caadr
          caar cadaar cadadr cadar caddar cadddr caddr cadr call-with-current-continuation
          call-with-input-file call-with-output-file call-with-port call-with-values call/cc car
          case case-lambda cdaaar cdaadr cdaar cdadar cdaddr cdadr cdar cddaar cddadr cddar cdddar
          cddddr cdddr cddr cdr ceiling char->integer char-alphabetic? char-ci<=? char-ci<?
          char-ci=? char-ci>=? char-ci>? char-downcase char-foldcase char-lower-case? char-numeric?
          char-upcase char-upper-case? char-whitespace? char<=? char<? char=? char>=? char>? char?
          close-input-port close-output-port close-port command-line complex? cond cons cos
          current-error-port current-input-port current-output-port define define-record-type
          define-syntax delay delete-file denominator display do dynamic-wind else eof-object
          eof-object? eq? equal? eqv? error even? exact exact->inexact exact-integer-sqrt exact?
          exit exp expt file-exists? filter finite? floor flush-output-port fold-left fold-right
          for-each force gcd guard if imag-part inexact inexact->exact inexact? infinite?
          input-port? integer->char integer? lambda lcm length let let* let*-values let-syntax
          let-values letrec letrec* letrec-syntax list list->string list->vector list-ref list-tail
          list? log magnitude make-bytevector make-polar make-rectangular make-string make-vector
          map max member memq memv min modulo nan? negative? newline not null-environment null?
          number->string number? numerator odd? open-input-file open-output-file or output-port?
          pair? peek-char port? positive? procedure? quasiquote quote quotient raise
          raise-continuable rational? rationalize read read-char real-part real? remainder reverse
          round scheme-report-environment set! set-car! set-cdr! sin sqrt string string->list
          string->number string->symbol string->utf8 string-append string-ci<=? string-ci<?
          string-ci=? string-ci>=? string-ci>? string-copy string-downcase string-fill!
          string-foldcase string-for-each string-length string-ref string-set! string-upcase
          string<=? string<? string=? string>=? string>? string? substring symbol->string symbol=?
          symbol? syntax-rules tan textual-port? truncate unless unquote unquote-splicing
          utf8->string values vector vector->list vector-fill! vector-for-each vector-length
          vector-map vector-ref vector-set! vector? when with-exception-handler with-input-from-file
          with-output-to-file write write-char zero?))
