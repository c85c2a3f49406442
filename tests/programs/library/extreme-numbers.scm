; Each line of the input is a function, its arguments, and the two parts of its value. In an argument, (e n k) is n
; times the kth power of 10, exactly. The values are those of mpmath at 3,000 digits; where a zero's sign or an infinity
; decides, they are those of C's library.
(import (scheme base) (scheme complex) (scheme inexact) (scheme read) (scheme write))

(define functions
  (list (cons 'exp exp) (cons 'log log) (cons 'sqrt sqrt) (cons 'sin sin) (cons 'cos cos) (cons 'tan tan)
        (cons 'asin asin) (cons 'acos acos) (cons 'atan atan) (cons 'magnitude magnitude) (cons 'angle angle)))

(define (argument form) (if (pair? form) (* (cadr form) (expt 10 (list-ref form 2))) form))

(define (near? found right)
  (or (= found right)
      (and (nan? found) (nan? right))
      (and (finite? right) (<= (abs (- found right)) (+ 1e-323 (* 1e-13 (abs right)))))))

(let loop ((count 0))
  (let ((name (read)))
    (if (eof-object? name)
        (begin (write count) (display " checked") (newline))
        (let* ((arguments (read)) (real (read)) (imaginary (read))
               (value (apply (cdr (assq name functions)) (map argument arguments))))
          (unless (and (near? (real-part value) real) (near? (imag-part value) imaginary))
            (write (list name arguments value))
            (newline))
          (loop (+ count 1))))))
