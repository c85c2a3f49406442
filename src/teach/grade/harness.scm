;; The start of both programs of a trial. It keeps the primitives that it needs, since an exercise may define them.
;; (grade:outward cps? place name procedure) is the procedure as the source's top level is to call it.
(define grade:outward
  (let ((apply apply) (call/cc call/cc) (car car) (cdr cdr) (cons cons) (list list) (null? null?) (procedure? procedure?))
    ;; The trial watches for the calls of these three.
    (define (grade:call place name arguments) #f)
    (define (grade:result result) result)
    (define (grade:dropped result) result)
    (define (each convert items last)
      (if (null? items) last (cons (convert (car items)) (each convert (cdr items) last))))
    (define (call-in-cps procedure arguments)
      (call/cc (lambda (return) (grade:dropped (apply procedure (each to-cps arguments (list return)))))))
    (define (to-direct value)
      (if (procedure? value) (lambda arguments (to-direct (call-in-cps value arguments))) value))
    (define (to-cps value)
      (define (all-but-last items)
        (if (null? (cdr items)) '() (cons (to-direct (car items)) (all-but-last (cdr items)))))
      (define (last items)
        (if (null? (cdr items)) (car items) (last (cdr items))))
      (if (procedure? value) (lambda all ((last all) (to-cps (apply value (all-but-last all))))) value))
    (define (outward cps? place name value)
      (if (procedure? value)
          (lambda arguments
            (grade:call place name arguments)
            (outward cps? place (cons name arguments)
                     (grade:result (if cps? (call-in-cps value arguments) (apply value arguments)))))
          value))
    outward))
