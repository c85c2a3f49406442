;; A macro neither captures the user's names nor is disturbed by them, and any name can be rebound.
(import (scheme base) (scheme write))

(define (show . values) (write values) (newline))

(define-syntax exchange!
  (syntax-rules () ((_ a b) (let ((held a)) (set! a b) (set! b held)))))
(let ((held 1) (set! 2) (let 3))
  (exchange! held set!)
  (show held set! let))

(define (where) 'top)
(define-syntax ask (syntax-rules () ((_) (where))))
(let ((where (lambda () 'local)))
  (show (ask) (where)))

;; A local macro sees the scope around its definition, however deep its use.
(let ((n 1))
  (define-syntax outer-n (syntax-rules () ((_) n)))
  (let ((n 2))
    (let ((n 3))
      (show (outer-n) n))))

;; The temporaries of the derived forms are hidden.
(let ((value 1) (key 2) (loop 3) (eqv? 4) (cons 5) (append 6) (not 7) (lambda 8))
  (define (inner) lambda)
  (show (or (car '(#f)) value)
        (case 0 ((0) key) (else eqv?))
        (do ((i 0 (+ i 1))) ((= i 1) loop))
        `(,@(list cons) ,append)
        (unless #f not)
        (inner)))

;; Auxiliary keywords are recognised by their binding.
(let ((else #f) (=> 'arrow) (unquote -))
  (show (cond (else 'first) (#t 'second)) (cond (1 => 'last)) `(,1)))

(define-syntax preposition
  (syntax-rules (to) ((_ to) 'literal) ((_ other) 'variable)))
(show (preposition to) (let ((to 0)) (preposition to)) (preposition from))

;; Each use of a macro defines a variable of its own, at the top level and in a body.
(define-syntax define-counter
  (syntax-rules ()
    ((_ next start) (begin (define count start) (define (next) (set! count (+ count 1)) count)))))
(define count 'mine)
(define-counter from-ten 10)
(let ()
  (define-counter from-one 1)
  (define-counter from-five 5)
  (from-one)
  (show (from-one) (from-five) (from-ten) count))

;; Names from different steps of one recursion are different names.
(define-syntax gather
  (syntax-rules ()
    ((_ () (name value) ...) (let ((name value) ...) (list name ...)))
    ((_ (first rest ...) binding ...) (gather (rest ...) binding ... (item first)))))
(show (gather (1 2 3)))

;; let-syntax does not see its own keywords, and letrec-syntax does.
(define-syntax level (syntax-rules () ((_ . any) 'outer)))
(show (let-syntax ((level (syntax-rules () ((_) (level 1)) ((_ x) 'inner)))) (level))
      (letrec-syntax ((level (syntax-rules () ((_) (level 1)) ((_ x) 'inner)))) (level)))

;; Keywords as variables, and variables as keywords.
(show ((lambda (if quote define) (if (quote define) define)) list - 1)
      (let-syntax ((car (syntax-rules () ((_ x) 'x)))) (car (no such thing))))
