;; An interpreter that turns its program into closures: calls to unknown procedures. Input: the program.
(import (scheme base) (scheme read) (scheme write))

(define (position name names)
  (if (eq? name (car names)) 0 (+ 1 (position name (cdr names)))))

(define (compile-binary operate operands names)
  (let ((a (analyse (car operands) names)) (b (analyse (cadr operands) names)))
    (lambda (env) (operate (a env) (b env)))))

(define (analyse expression names)
  (cond ((number? expression) (lambda (env) expression))
        ((symbol? expression)
         (let ((index (position expression names)))
           (if (= index 0) car (lambda (env) (list-ref env index)))))
        (else
         (let ((operands (cdr expression)))
           (case (car expression)
             ((lambda)
              (let ((body (analyse (cadr operands) (cons (caar operands) names))))
                (lambda (env) (lambda (argument) (body (cons argument env))))))
             ((if)
              (apply (lambda (test yes no) (lambda (env) (if (test env) (yes env) (no env))))
                     (map (lambda (operand) (analyse operand names)) operands)))
             ((+) (compile-binary + operands names))
             ((-) (compile-binary - operands names))
             ((<) (compile-binary < operands names))
             (else (compile-binary (lambda (f x) (f x)) expression names)))))))

(write ((analyse (read) '()) '()))
(newline)
