;; An interpreter that walks the tree of a small imperative language, and counts primes in it. Input: a bound.
(import (scheme base) (scheme cxr) (scheme read) (scheme write))

(define (lookup name scope)
  (or (assq name scope) (error "no such variable:" name)))

(define procedures '())

(define (evaluate e scope)
  (cond ((number? e) e)
        ((symbol? e) (cdr (lookup e scope)))
        ((assq (car e) procedures)
         => (lambda (entry)
              (let ((inner (map (lambda (name argument) (cons name (evaluate argument scope))) (cadr entry) (cdr e))))
                (call/cc (lambda (return) (execute-all (cddr entry) inner return) 0)))))
        (else
         (let ((a (evaluate (cadr e) scope)) (b (evaluate (caddr e) scope)))
           (case (car e)
             ((+) (+ a b))
             ((*) (* a b))
             ((%) (remainder a b))
             ((<) (if (< a b) 1 0))
             ((=) (if (= a b) 1 0))
             (else (error "no such operator:" (car e))))))))

(define (execute-all statements scope return)
  (unless (null? statements)
    (execute-all (cdr statements) (execute (car statements) scope return) return)))

;; Gives the scope for the statements that follow.
(define (execute s scope return)
  (define (holds?) (not (zero? (evaluate (cadr s) scope))))
  (case (car s)
    ((var) (cons (cons (cadr s) (evaluate (caddr s) scope)) scope))
    ((set) (set-cdr! (lookup (cadr s) scope) (evaluate (caddr s) scope)) scope)
    ((if) (when (holds?) (execute-all (cddr s) scope return)) scope)
    ((while) (do () ((not (holds?)) scope) (execute-all (cddr s) scope return)))
    ((return) (return (evaluate (cadr s) scope)))
    (else (error "no such statement:" s))))

(set! procedures
      '((prime (n)
          (var d 2)
          (while (< (* d d) (+ n 1))
            (if (= (% n d) 0) (return 0))
            (set d (+ d 1)))
          (return 1))
        (count (bound)
          (var n 2)
          (var found 0)
          (while (< n bound) (set found (+ found (prime n))) (set n (+ n 1)))
          (return found))))

(write (evaluate (list 'count (read)) '()))
(newline)
