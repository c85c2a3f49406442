;; What the output of `--emit cps` may need in any style, in Scheme that both Guile and Chez Scheme take.
;; A name that they have too must be defined above its first use.

(define unspecified (if #f #f))

(define (ignore value) unspecified)

;; A value that is of none of the standard types.
(define-record-type (object make-object object?)
  (fields (immutable kind object-kind) (immutable contents object-contents)))

(define (is? kind x) (and (object? x) (eq? (object-kind x) kind)))

;; The last continuation of a script.
(define (show value)
  (if (not (eq? value unspecified))
      (begin (write value) (newline))))

;; Variables that are assigned later, and that it is an error to read before.
(define-syntax cells
  (syntax-rules ()
    ((_ () body ...) (let () body ...))
    ((_ (name more ...) body ...)
     (let ((cell '()))
       (let-syntax ((name (identifier-syntax (name (car cell)) ((set! name value) (set! cell (list value))))))
         (cells (more ...) body ...))))))

;; A call whose parts are evaluated from left to right.
(define-syntax in-order
  (syntax-rules (:)
    ((_ : (done ...)) (done ...))
    ((_ : (done ...) part more ...) (let ((value part)) (in-order : (done ... value) more ...)))
    ((_ part ...) (in-order : () part ...))))

;; Gives receive the ordinary arguments as a list, and then those that pass the continuation.
(define (split all receive)
  (let ((count (- (length all) passed)))
    (apply receive (list-head all count) (list-tail all count))))

;; A case-lambda whose clauses list the continuation apart, so that no rest parameter takes it.
(define-syntax lambda/rest
  (syntax-rules ()
    ((_ (formals continuation body ...) ...)
     (lambda all
       (split all (lambda (arguments . given)
                    (apply (case-lambda (formals (apply (lambda continuation body ...) given)) ...) arguments)))))))

;; Abandons the stack, and goes on with a thunk; or, given a number, ends with that status.
(define restart #f)

(define error-hook (lambda (raised) (%uncaught raised)))

(define (raise raised) (error-hook raised))

(define (error message . irritants) (raise (make-object 'error (cons message irritants))))

;; Runs a program that may restart, and turns the errors of primitives into its own.
(define (run next)
  (if (number? next)
      (exit next)
      (run (call/cc
            (lambda (top)
              (set! restart top)
              (with-exception-handler (lambda (condition) (error "a primitive failed")) next)
              0)))))

(define (%exit status) (restart (case status ((#t) 0) ((#f) 1) (else status))))

(define (%uncaught raised)
  (display "Error: " (current-error-port))
  (write (if (error-object? raised) (object-contents raised) raised) (current-error-port))
  (newline (current-error-port))
  (%exit 70))

(define (error-object? x) (is? 'error x))

(define (error-object-message x) (car (object-contents x)))

(define (error-object-irritants x) (cdr (object-contents x)))

;; These error objects do not say who raised them.
(define (%error-who x) "")

(define (%wrong-type who expected x) (error (string-append "expected " expected ", got") x))

(define (%bad-index who index size) (error "index out of range:" index))

(define (%check-range who start end size)
  (if (not (<= 0 start end size)) (error "not a range:" start end)))

(define handler #f)

(define (%handler) handler)

(define (%set-handler! new) (set! handler new))

;; Any number of values but one travels as one object.
(define (values . all)
  (if (= (length all) 1) (car all) (make-object 'values all)))

(define (%values->list x) (if (is? 'values x) (object-contents x) (list x)))

(define (show-values x) (for-each show (%values->list x)))

(define (%values? x count) (= (length (%values->list x)) count))

(define (%values-ref x index) (list-ref (%values->list x) index))

;; The marks with one more: in the innermost frame if the flag says that it has marks, else in a new one.
(define (%mark flag marks key mark)
  (let ((others (if flag (filter (lambda (entry) (not (eqv? (car entry) key))) (car marks)) '())))
    (cons (cons (cons key mark) others) (if flag (cdr marks) marks))))

(define (%record-type name) (list name))

(define (%record type . all) (make-object type (list->vector all)))

(define (%record? x type) (is? type x))

(define (%record-ref x type index who) (vector-ref (and (is? type x) (object-contents x)) index))

(define (%record-set! x type index value who) (vector-set! (and (is? type x) (object-contents x)) index value))

(define (%input-port) (current-input-port))

(define (%output-port) (current-output-port))

(define (%error-port) (current-error-port))

(define (%set-input-port! port) (current-input-port port))

(define (%set-output-port! port) (current-output-port port))

(define (%set-error-port! port) (current-error-port port))

(define (%flonum? x) (and (real? x) (inexact? x)))

(define (%integer-sqrt n) (call-with-values (lambda () (exact-integer-sqrt n)) (lambda (root left) root)))

(define (exact-integer? x) (and (integer? x) (exact? x)))

(define (square x) (* x x))

(define (floor-quotient a b) (quotient (- a (modulo a b)) b))

(define (boolean=? a . more) (equal? more (map (lambda (b) a) more)))

(define (symbol=? a . more) (equal? more (map (lambda (b) a) more)))

(define (bytevector . bytes) (u8-list->bytevector bytes))

(define stamps 0)

(define (%next-stamp) (set! stamps (+ stamps 1)) stamps)

;; The last field of a record is its stamp.
(define (%identity-hash x)
  (cond ((or (number? x) (symbol? x) (char? x)) (modulo (equal-hash x) 1073741789))
        ((and (object? x) (vector? (object-contents x)))
         (vector-ref (object-contents x) (- (vector-length (object-contents x)) 1)))
        (else 0)))

(define (arithmetic-shift n places) (ash n places))

(define (bit-count n) (bitwise-bit-count (if (< n 0) (- -1 n) n)))

;; The code points at which a run of the characters that pass the test begins or has ended.
(define (edges-where test)
  (let scan ((code #x10FFFF) (above #f) (edges '()))
    (let ((here (and (>= code 0) (not (<= #xD800 code #xDFFF)) (test (integer->char code)) #t)))
      (let ((edges (if (eq? here above) edges (cons (+ code 1) edges))))
        (if (< code 0) (list->vector edges) (scan (- code 1) here edges))))))

;; The same for the general categories whose names begin with one of these letters.
(define (category-edges . letters)
  (edges-where (lambda (char) (memv (string-ref (symbol->string (char-general-category char)) 0) letters))))

(define (%alphabetic-edges) (edges-where char-alphabetic?))

(define (%digit-edges) (edges-where (lambda (char) (eq? (char-general-category char) 'Nd))))

(define (%whitespace-edges) (edges-where char-whitespace?))

(define (%upper-case-edges) (edges-where char-upper-case?))

(define (%lower-case-edges) (edges-where char-lower-case?))

(define (%title-case-edges) (edges-where (lambda (char) (eq? (char-general-category char) 'Lt))))

(define (%punctuation-edges) (category-edges #\P))

(define (%symbol-edges) (category-edges #\S))

(define (%graphic-edges) (category-edges #\L #\M #\N #\P #\S))
