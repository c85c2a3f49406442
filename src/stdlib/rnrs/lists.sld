;; R6RS's lists. What SRFI 1 has with the same meaning is that.
(define-library (rnrs lists)
  (import (brack primitives) (brack syntax) (brack arguments) (brack lists) (brack maps)
          (rename (only (srfi 1) any every find find-tail filter partition fold-right cons* remove)
                  (remove remp)))
  (export find (rename every for-all) (rename any exists) filter partition fold-left fold-right
          remp remove remv remq memp member memv memq assp assoc assv assq cons*)
  (begin
    (define fold-left
      (case-lambda
        ((f sum items)
         (let loop ((sum sum) (rest items))
           (cond ((pair? rest) (loop (f sum (car rest)) (cdr rest)))
                 ((null? rest) sum)
                 (else (%wrong-type 'fold-left "a list" items)))))
        ((f sum items . more)
         (do ((lists (cons items more) (cdrs lists))
              (sum sum (apply f sum (cars lists))))
             ((not (all-go-on? 'fold-left lists)) sum)))))

    (define (remove key items) (remp (lambda (item) (equal? item key)) items))

    (define (remv key items) (remp (lambda (item) (eqv? item key)) items))

    (define (remq key items) (remp (lambda (item) (eq? item key)) items))

    (define (memp wanted? items) (find-tail wanted? items))

    (define (assp wanted? entries)
      (and (goes-on? 'assp entries)
           (let ((entry (car entries)))
             (check-argument 'assp pair? "a pair" entry)
             (if (wanted? (car entry)) entry (assp wanted? (cdr entries))))))))
