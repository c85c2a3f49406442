;; Definitions, macros, derived forms, identity and data, and the freedom to rebind any name.
(define (show . values) (write values) (newline))

(define-syntax swap!
  (syntax-rules () ((_ a b) (let ((tmp a)) (set! a b) (set! b tmp)))))
(show (let ((tmp 1) (other 2)) (swap! tmp other) (list tmp other)))

(define (internal n)
  (define base 10)
  (define (scale m) (* base m))
  (scale n))
(show (internal 4) (let* ((a 1) (a (+ a 1))) a) (let loop ((n 3)) (if (= n 0) '() (cons n (loop (- n 1))))))
(show (cond ((assv 2 '((1 . a) (2 . b))) => cdr) (else 'none)) (case (* 2 3) ((2 3) 'prime) ((4 6) 'composite)))
(show (and) (and 1 2) (or) (or #f 3) (when #t 1 2) (unless #f 3) (do ((i 0 (+ i 1)) (s 0 (+ s i))) ((= i 5) s)))
(show `(1 ,(+ 1 1) ,@(map - '(3 4)) . end) "a \"string\"\n" 'symbol)
(show (quotient -7 2) (remainder -7 2) (modulo -7 2) (< 1 2 3) (>= 1 2))

(let ((a (list 1 2)) (b (list 1 2)) (make (lambda (n) (lambda () n))))
  (show (eq? a a) (eq? a b) (equal? a b) (eq? (cdr a) (cdr a)) (eqv? (make 1) (make 2)) (eq? 'x 'x))
  (set-car! a 9)
  (show a b (apply + 1 2 a) (map + a b)))

(show (let ((if list)) (if 1 2 3))
      (let ((+ -) (car cdr)) (list (+ 5 3) (car '(1 2))))
      (let ((else #f)) (cond (else 'no) (#t 'yes)))
      ((lambda (lambda define) (lambda define)) - 4)
      (let ((let 1) (x 2)) (swap! let x) (list let x)))

(let* ((first (read)) (second (read)) (third (read)))
  (show first second (eq? (car first) 'define) (eof-object? third)))
