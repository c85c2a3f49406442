;; Lists. These are first-order loops over cons, car and cdr, so that the analysis sees what each
;; one builds, sets and gives back.
(define-library (brack lists)
  (import (brack primitives) (brack syntax))
  (export append reverse make-list list-copy list-tail list-ref list-set!
          memq memv member assq assv assoc)
  (begin
    (define (append-two front back)
      (cond ((pair? front) (cons (car front) (append-two (cdr front) back)))
            ((null? front) back)
            (else (%wrong-type 'append "a list" front))))

    (define (append-all first rest)
      (if (null? rest)
          first
          (append-two first (append-all (car rest) (cdr rest)))))

    (define append
      (case-lambda
        ((front back) (append-two front back))
        ((front middle back) (append-two front (append-two middle back)))
        (() '())
        ((first . rest) (append-all first rest))))

    (define (reverse items)
      (let loop ((rest items) (result '()))
        (cond ((pair? rest) (loop (cdr rest) (cons (car rest) result)))
              ((null? rest) result)
              (else (%wrong-type 'reverse "a list" items)))))

    (define (filled-list size fill)
      (if (not (and (exact-integer? size) (>= size 0)))
          (%wrong-type 'make-list "an exact integer that is not negative" size))
      (do ((left size (- left 1))
           (result '() (cons fill result)))
          ((= left 0) result)))

    (define make-list
      (case-lambda
        ((size fill) (filled-list size fill))
        ((size) (filled-list size 0))))

    (define (list-copy items)
      (if (pair? items)
          (cons (car items) (list-copy (cdr items)))
          items))

    (define (drop who items index)
      (if (not (exact-integer? index))
          (%wrong-type who "an exact integer" index))
      (let loop ((rest items) (left index))
        (cond ((> left 0) (if (pair? rest) (loop (cdr rest) (- left 1)) (%bad-index who index (- index left))))
              ((= left 0) rest)
              (else (error who "index out of range:" index)))))

    (define (list-tail items index)
      (drop 'list-tail items index))

    (define (pair-at who items index)
      (let ((rest (drop who items index)))
        (if (pair? rest) rest (%bad-index who index index))))

    (define (list-ref items index)
      (car (pair-at 'list-ref items index)))

    (define (list-set! items index value)
      (set-car! (pair-at 'list-set! items index) value))

    ;; The searches are macros so that each has a loop of its own, with its test inline.
    (define-syntax find-tail
      (syntax-rules ()
        ((_ who same? key items)
         (let loop ((rest items))
           (cond ((pair? rest) (if (same? key (car rest)) rest (loop (cdr rest))))
                 ((null? rest) #f)
                 (else (%wrong-type 'who "a list" items)))))))

    (define-syntax find-entry
      (syntax-rules ()
        ((_ who same? key entries)
         (let loop ((rest entries))
           (cond ((pair? rest)
                  (let ((entry (car rest)))
                    (cond ((not (pair? entry)) (%wrong-type 'who "a list of pairs" entries))
                          ((same? key (car entry)) entry)
                          (else (loop (cdr rest))))))
                 ((null? rest) #f)
                 (else (%wrong-type 'who "a list of pairs" entries)))))))

    (define (memq key items) (find-tail memq eq? key items))

    (define (memv key items) (find-tail memv eqv? key items))

    (define member
      (case-lambda
        ((key items) (find-tail member equal? key items))
        ((key items same?) (find-tail member same? key items))))

    (define (assq key entries) (find-entry assq eq? key entries))

    (define (assv key entries) (find-entry assv eqv? key entries))

    (define assoc
      (case-lambda
        ((key entries) (find-entry assoc equal? key entries))
        ((key entries same?) (find-entry assoc same? key entries))))))
