;; Symbolic differentiation: symbols, quasiquote and map. Input: expression, order, rounds.
(import (scheme base) (scheme read) (scheme write))

(define (sum a b)
  (cond ((eqv? a 0) b) ((eqv? b 0) a) (else (list '+ a b))))

(define (product a b)
  (cond ((or (eqv? a 0) (eqv? b 0)) 0) ((eqv? a 1) b) ((eqv? b 1) a) (else (list '* a b))))

(define (derive expression)
  (if (pair? expression)
      (let* ((operands (cdr expression)) (slopes (map derive operands)))
        (case (car expression)
          ((+) (sum (car slopes) (cadr slopes)))
          ((*) (sum (product (car slopes) (cadr operands)) (product (car operands) (cadr slopes))))
          ((sin) (product (car slopes) `(cos ,@operands)))
          ((cos) (product (car slopes) `(* -1 (sin ,@operands))))
          (else (error "cannot derive" expression))))
      (if (eq? expression 'x) 1 0)))

(define (size tree)
  (if (pair? tree) (+ (size (car tree)) (size (cdr tree))) 1))

(write (let* ((expression (read)) (order (read)) (rounds (read)))
         (do ((i 0 (+ i 1))
              (total 0 (+ total (do ((n 0 (+ n 1)) (result expression (derive result)))
                                    ((= n order) (size result))))))
             ((= i rounds) total))))
(newline)
