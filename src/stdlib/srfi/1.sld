;; SRFI 1: lists.
;;
;; A procedure whose name ends in ! may reuse its argument. Those that programs are known to call
;; for that effect do so; the rest are the pure procedure under another name.
(define-library (srfi 1)
  (import (brack primitives) (brack syntax) (brack arguments) (brack lists) (brack maps))
  (export cons list xcons cons* make-list list-tabulate list-copy circular-list iota
          pair? null? proper-list? circular-list? dotted-list? not-pair? null-list? list=
          car cdr caar cadr cdar cddr caaar caadr cadar caddr cdaar cdadr cddar cdddr
          caaaar caaadr caadar caaddr cadaar cadadr caddar cadddr
          cdaaar cdaadr cdadar cdaddr cddaar cddadr cdddar cddddr
          list-ref first second third fourth fifth sixth seventh eighth ninth tenth car+cdr
          take drop take-right drop-right take! drop-right! split-at split-at! last last-pair
          length length+ append concatenate reverse append! concatenate! (rename reverse reverse!)
          append-reverse (rename append-reverse append-reverse!)
          zip unzip1 unzip2 unzip3 unzip4 unzip5 count
          fold unfold pair-fold reduce fold-right unfold-right pair-fold-right reduce-right
          map for-each append-map (rename append-map append-map!) map! (rename map map-in-order)
          pair-for-each filter-map
          filter partition remove filter! (rename partition partition!) remove!
          member memq memv find find-tail any every list-index
          take-while drop-while (rename take-while take-while!)
          span break (rename span span!) (rename break break!)
          delete delete-duplicates delete! (rename delete-duplicates delete-duplicates!)
          assoc assq assv alist-cons alist-copy alist-delete alist-delete!
          lset<= lset= lset-adjoin lset-union (rename lset-union lset-union!)
          lset-intersection (rename lset-intersection lset-intersection!)
          lset-difference (rename lset-difference lset-difference!)
          lset-xor (rename lset-xor lset-xor!)
          lset-diff+intersection (rename lset-diff+intersection lset-diff+intersection!)
          set-car! set-cdr!)
  (include "1/shapes.scm" "1/folds.scm" "1/searches.scm" "1/sets.scm"))
