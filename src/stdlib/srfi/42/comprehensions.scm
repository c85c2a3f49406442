;; The comprehensions. Each is a do-ec, which nests a loop or a test for each qualifier.

(define-syntax do-ec
  (syntax-rules (nested if not and or begin)
    ((_ command) (begin command (if #f #f)))
    ((_ (nested qualifier ...) rest ...) (do-ec qualifier ... rest ...))
    ((_ (if test) rest ...) (when test (do-ec rest ...)))
    ((_ (not test) rest ...) (unless test (do-ec rest ...)))
    ((_ (and test ...) rest ...) (when (and test ...) (do-ec rest ...)))
    ((_ (or test ...) rest ...) (when (or test ...) (do-ec rest ...)))
    ((_ (begin command ...) rest ...) (begin command ... (do-ec rest ...)))
    ((_ (generator argument ...) rest ...) (generator (run-loop (do-ec rest ...)) argument ...))))

(define-syntax fold-ec
  (syntax-rules ()
    ((_ start qualifier ... item f)
     (let ((sum start))
       (do-ec qualifier ... (set! sum (f item sum)))
       sum))))

(define-syntax fold3-ec
  (syntax-rules ()
    ((_ none qualifier ... item first f)
     (let ((sum #f) (begun? #f))
       (do-ec qualifier ...
              (let ((value item))
                (set! sum (if begun? (f value sum) (first value)))
                (set! begun? #t)))
       (if begun? sum none)))))

(define-syntax list-ec
  (syntax-rules () ((_ part ...) (reverse (fold-ec '() part ... cons)))))

(define-syntax append-ec
  (syntax-rules () ((_ part ...) (apply append (list-ec part ...)))))

(define-syntax string-ec
  (syntax-rules () ((_ part ...) (list->string (list-ec part ...)))))

(define-syntax string-append-ec
  (syntax-rules () ((_ part ...) (apply string-append (list-ec part ...)))))

(define-syntax vector-ec
  (syntax-rules () ((_ part ...) (list->vector (list-ec part ...)))))

(define (of-length size result)
  (if (= (vector-length result) size)
      result
      (error 'vector-of-length-ec "the number of items is not" size)))

(define-syntax vector-of-length-ec
  (syntax-rules () ((_ size part ...) (of-length size (vector-ec part ...)))))

(define-syntax sum-ec
  (syntax-rules () ((_ part ...) (fold-ec 0 part ... +))))

(define-syntax product-ec
  (syntax-rules () ((_ part ...) (fold-ec 1 part ... *))))

(define-syntax min-ec
  (syntax-rules () ((_ part ...) (fold3-ec (error 'min-ec "there are no items") part ... min min))))

(define-syntax max-ec
  (syntax-rules () ((_ part ...) (fold3-ec (error 'max-ec "there are no items") part ... max max))))

(define-syntax last-ec
  (syntax-rules () ((_ default part ...) (fold-ec default part ... (lambda (item earlier) item)))))

(define-syntax first-ec
  (syntax-rules ()
    ((_ default qualifier ... item)
     (let ((otherwise default))
       (call/cc (lambda (return) (do-ec qualifier ... (return item)) otherwise))))))

(define-syntax any?-ec
  (syntax-rules () ((_ qualifier ... test) (first-ec #f qualifier ... (if test) #t))))

(define-syntax every?-ec
  (syntax-rules () ((_ qualifier ... test) (first-ec #t qualifier ... (not test) #f))))
