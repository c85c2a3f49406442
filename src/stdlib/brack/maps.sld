;; map, for-each and their kin. They go from left to right, and set nothing, so a continuation
;; that re-enters one cannot change what it has returned before.
(define-library (brack maps)
  (import (brack primitives) (brack syntax) (brack vectors))
  (export map for-each vector-map vector-for-each string-map string-for-each
          all-go-on? cars cdrs)
  (begin
    ;; Whether a list has another item.
    (define-syntax goes-on?
      (syntax-rules ()
        ((_ who items)
         (cond ((pair? items) #t)
               ((null? items) #f)
               (else (%wrong-type who "a list" items))))))

    (define (all-go-on? who lists)
      (or (null? lists)
          (and (goes-on? who (car lists)) (all-go-on? who (cdr lists)))))

    (define (cars lists)
      (if (null? lists) '() (cons (car (car lists)) (cars (cdr lists)))))

    (define (cdrs lists)
      (if (null? lists) '() (cons (cdr (car lists)) (cdrs (cdr lists)))))

    (define (map-one f items)
      (cond ((pair? items)
             (let ((first (f (car items))))
               (cons first (map-one f (cdr items)))))
            ((null? items) '())
            (else (%wrong-type 'map "a list" items))))

    (define (map-two f left right)
      (if (and (goes-on? 'map left) (goes-on? 'map right))
          (let ((first (f (car left) (car right))))
            (cons first (map-two f (cdr left) (cdr right))))
          '()))

    (define (map-many f lists)
      (if (all-go-on? 'map lists)
          (let ((first (apply f (cars lists))))
            (cons first (map-many f (cdrs lists))))
          '()))

    (define map
      (case-lambda
        ((f items) (map-one f items))
        ((f left right) (map-two f left right))
        ((f items . more) (map-many f (cons items more)))))

    (define (for-each-one f items)
      (cond ((pair? items) (f (car items)) (for-each-one f (cdr items)))
            ((not (null? items)) (%wrong-type 'for-each "a list" items))))

    (define (for-each-two f left right)
      (when (and (goes-on? 'for-each left) (goes-on? 'for-each right))
        (f (car left) (car right))
        (for-each-two f (cdr left) (cdr right))))

    (define (for-each-many f lists)
      (when (all-go-on? 'for-each lists)
        (apply f (cars lists))
        (for-each-many f (cdrs lists))))

    (define for-each
      (case-lambda
        ((f items) (for-each-one f items))
        ((f left right) (for-each-two f left right))
        ((f items . more) (for-each-many f (cons items more)))))

    ;; Defines a procedure over one or more vectors or strings. (loop index size call) is a macro
    ;; that evaluates the call for each index below the size of the shortest.
    (define-syntax define-indexed
      (syntax-rules ()
        ((_ name size-of ref loop)
         (define name
           (case-lambda
             ((f source)
              (let ((size (size-of 'name source)))
                (loop index size (f (ref source index)))))
             ((f source . more)
              (let ((size (do ((rest more (cdr rest))
                               (least (size-of 'name source) (min least (size-of 'name (car rest)))))
                              ((null? rest) least))))
                (loop index size
                      (apply f (let column ((rest (cons source more)))
                                 (if (null? rest)
                                     '()
                                     (cons (ref (car rest) index) (column (cdr rest))))))))))))))

    (define-syntax visit
      (syntax-rules ()
        ((_ index size call) (do ((index 0 (+ index 1))) ((= index size)) call))))

    (define-syntax collect
      (syntax-rules ()
        ((_ index size call)
         (let from ((index 0))
           (if (= index size)
               '()
               (let ((first call)) (cons first (from (+ index 1)))))))))

    (define-syntax collect-vector
      (syntax-rules ()
        ((_ index size call) (list->vector (collect index size call)))))

    (define-syntax collect-string
      (syntax-rules ()
        ((_ index size call) (list->string (collect index size call)))))

    (define-indexed vector-map vector-size vector-ref collect-vector)
    (define-indexed vector-for-each vector-size vector-ref visit)
    (define-indexed string-map string-size string-ref collect-string)
    (define-indexed string-for-each string-size string-ref visit)))
