;; SRFI 48: format strings.
(define-library (srfi 48)
  (import (brack primitives) (brack syntax) (brack arguments) (brack vectors))
  (export format)
  (begin
    (define (format destination . arguments)
      (cond ((string? destination) (formatted destination arguments))
            ((not (or (boolean? destination) (output-port? destination)))
             (%wrong-type 'format "a string, a boolean or an output port" destination))
            ((null? arguments) (error 'format "no format string follows" destination))
            (else
             (let ((text (formatted (car arguments) (cdr arguments))))
               (cond ((not destination) text)
                     ((boolean? destination) (write-string text))
                     (else (write-string text destination)))))))

    (define (formatted template arguments)
      (let ((port (open-output-string)))
        (obey template arguments port #f)
        (get-output-string port)))

    (define (printed print object)
      (let ((port (open-output-string)))
        (print object port)
        (get-output-string port)))

    ;; fresh? says whether the last character written was a newline, and so does the result.
    (define (obey template arguments port fresh?)
      (define size (string-size 'format template))
      (define (char-at index)
        (if (< index size)
            (string-ref template index)
            (error 'format "the format string ends in a directive:" template)))
      (define (next arguments)
        (if (pair? arguments) (car arguments) (error 'format "too few arguments for" template)))
      (define (emit text index arguments fresh?)
        (write-string text port)
        (let ((end (string-length text)))
          (scan index arguments (if (= end 0) fresh? (char=? (string-ref text (- end 1)) #\newline)))))
      (define (scan index arguments fresh?)
        (cond ((= index size)
               (if (null? arguments) fresh? (error 'format "too many arguments for" template)))
              ((char=? (char-at index) #\~) (directive (+ index 1) arguments fresh?))
              (else (write-char (char-at index) port)
                    (scan (+ index 1) arguments (char=? (char-at index) #\newline)))))
      (define (directive index arguments fresh?)
        (let ((letter (char-at index)))
          (cond ((fixed-text letter fresh?) => (lambda (text) (emit text (+ index 1) arguments fresh?)))
                ((converter letter)
                 => (lambda (convert) (emit (convert (next arguments)) (+ index 1) (cdr arguments) fresh?)))
                (else
                 (case letter
                   ((#\? #\k #\K)
                    (let* ((inner (next arguments))
                           (inner-arguments (next (cdr arguments))))
                      (check-list 'format inner-arguments)
                      (scan (+ index 1) (cddr arguments) (obey inner inner-arguments port fresh?))))
                   (else (fixed-directive index arguments fresh?)))))))
      ;; Calls receive with the number that begins at the index, and the index after it.
      (define (read-number index receive)
        (do ((index index (+ index 1))
             (number 0 (+ (* number 10) (- (char->integer (char-at index)) 48))))
            ((not (char<=? #\0 (char-at index) #\9)) (receive number index))))
      (define (fixed-directive start arguments fresh?)
        (define (finish width digits index)
          (case (char-at index)
            ((#\f #\F) (emit (fixed (next arguments) width digits) (+ index 1) (cdr arguments) fresh?))
            (else (error 'format "unknown directive:" (substring template (- start 1) (+ index 1))))))
        (read-number start
                     (lambda (width index)
                       (if (char=? (char-at index) #\,)
                           (read-number (+ index 1) (lambda (digits index) (finish width digits index)))
                           (finish width #f index)))))
      (scan 0 arguments fresh?))

    ;; The text of a directive that takes no argument, or #f.
    (define (fixed-text letter fresh?)
      (case letter
        ((#\%) "\n")
        ((#\&) (if fresh? "" "\n"))
        ((#\~) "~")
        ((#\t #\T) "\t")
        ((#\_) " ")
        ((#\h #\H) help)
        (else #f)))

    ;; What makes the text of a directive from its one argument, or #f.
    (define (converter letter)
      (case letter
        ((#\a #\A) (lambda (object) (printed display object)))
        ((#\s #\S #\y #\Y) (lambda (object) (printed write object)))
        ((#\w #\W) (lambda (object) (printed write-shared object)))
        ((#\d #\D) (in-radix 10))
        ((#\x #\X) (in-radix 16))
        ((#\o #\O) (in-radix 8))
        ((#\b #\B) (in-radix 2))
        ((#\c #\C) (lambda (char) (check-argument 'format char? "a character" char) (string char)))
        (else #f)))

    (define (in-radix radix)
      (lambda (number)
        (check-argument 'format number? "a number" number)
        (number->string number radix)))

    ;; ~w,dF

    (define (pad text width fill)
      (string-append (make-string (max 0 (- width (string-length text))) fill) text))

    (define (fixed object width digits)
      (pad (cond ((string? object) object)
                 ((not (number? object)) (%wrong-type 'format "a number or a string" object))
                 ((not digits) (numeral object))
                 ((real? object) (decimal object digits))
                 (else
                  (let ((imaginary (decimal (imag-part object) digits)))
                    (string-append (decimal (real-part object) digits)
                                   (case (string-ref imaginary 0) ((#\+ #\-) "") (else "+"))
                                   imaginary
                                   "i"))))
           width #\space))

    ;; The arithmetic below is exact, so it brings no floating point into a program.

    (define (numeral number)
      (let ((text (number->string number)))
        (let loop ((index 1))
          (cond ((>= index (string-length text)) text)
                ((string=? (substring text (- index 1) (+ index 1)) "e+")
                 (string-append (substring text 0 index) (string-copy text (+ index 1))))
                (else (loop (+ index 1)))))))

    ;; A real number with that many digits after the point. A very large or small double has an exponent.
    (define (decimal x digits)
      (cond ((not (finite? x)) (number->string x))
            ((char=? (string-ref (number->string x) 0) #\-) (string-append "-" (decimal (- x) digits)))
            ((exact? x) (with-point x digits))
            (else
             (let ((x (as-written (numeral x) 0)))
               (if (or (= x 0) (and (<= 1/1000 x) (< x 10000000000)))
                   (with-point x digits)
                   (with-exponent x 0 digits))))))

    ;; The exact value of a numeral from the index on. So 5.015 rounds up, though its double is less.
    (define (as-written text index)
      (let loop ((index index) (whole 0) (scale #f))
        (define (value) (/ whole (or scale 1)))
        (if (= index (string-length text))
            (value)
            (case (string-ref text index)
              ((#\-) (- (as-written text (+ index 1))))
              ((#\.) (loop (+ index 1) whole 1))
              ((#\e) (* (value) (power-of-ten (as-written text (+ index 1)))))
              (else (loop (+ index 1)
                          (+ (* whole 10) (- (char->integer (string-ref text index)) 48))
                          (and scale (* scale 10))))))))

    (define (power-of-ten n)
      (cond ((< n 0) (/ (power-of-ten (- n)))) ((= n 0) 1) (else (* 10 (power-of-ten (- n 1))))))

    (define (with-exponent x exponent digits)
      (cond ((< x 1) (with-exponent (* x 10) (- exponent 1) digits))
            ((>= x 10) (with-exponent (/ x 10) (+ exponent 1) digits))
            (else (string-append (with-point x digits) "e" (number->string exponent)))))

    (define (with-point x digits)
      (let* ((text (pad (number->string (round (* x (power-of-ten digits)))) (+ digits 1) #\0))
             (point (- (string-length text) digits)))
        (string-append (substring text 0 point) "." (substring text point (string-length text)))))

    (define help
      "(format [destination] template argument ...)
The destination is a port, #t for the current one, or #f for a string. Text is Unicode.
~A  display the argument
~S  write it
~W  write it, with labels for what is shared
~Y  write it
~D  a number in decimal
~X  a number in hexadecimal
~O  a number in octal
~B  a number in binary
~w,dF  a number or string in w columns, with d digits after the point
~C  a character
~?  another template, and a list of its arguments
~K  the same as ~?
~%  a newline
~&  a newline, unless one was just written
~T  a tab
~_  a space
~~  a tilde
~H  this text
")))
