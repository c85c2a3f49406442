;; format and printf, with the directives that Chez Scheme, Guile and MIT Scheme took from Common Lisp.
;;
;; A directive is a tilde, parameters with commas between them, the flags : and @, and a letter.
;; Nothing here makes an inexact number, so a program does not need floating point in order to print.
(define-library (brack script format)
  (import (brack primitives) (brack syntax) (brack lists) (brack vectors))
  (export format printf fprintf errorf)
  (begin
    (define (format destination . more)
      (cond ((string? destination) (formatted destination more))
            ((null? more) (%wrong-type 'format "a string" destination))
            ((not destination) (formatted (car more) (cdr more)))
            (else (emit (if (eq? destination #t) (%output-port) destination) (car more) (cdr more)))))

    (define (printf control . arguments) (emit (%output-port) control arguments))

    (define (fprintf port control . arguments) (emit port control arguments))

    ;; As in Chez Scheme the first argument says who complains, unless it is the control string.
    (define (errorf who . more)
      (cond ((and (string? who) (or (null? more) (not (string? (car more))) (memv #\~ (string->list who))))
             (error (formatted who more)))
            ((null? more) (%wrong-type 'errorf "a string" who))
            (else (error (if (string? who) (string->symbol who) who) (formatted (car more) (cdr more))))))

    (define (emit port control arguments)
      (write-string (formatted control arguments) port))

    (define (formatted control arguments)
      (if (not (string? control))
          (%wrong-type 'format "a string" control))
      (let* ((port (open-output-string))
             (left (interpret control 0 (string-length control) arguments port)))
        (if (pair? left)
            (error 'format "too many arguments for" control))
        (get-output-string port)))

    ;; Obeys the control string from start to end, and gives the arguments that are left.
    (define (interpret control start end arguments port)
      (cond ((>= start end) arguments)
            ((char=? (string-ref control start) #\~)
             (let ((directive (directive-at control start)))
               (case (letter directive)
                 ((#\^) (if (null? arguments) '() (interpret control (after directive) end arguments port)))
                 ((#\{)
                  (let ((close (closing control (after directive))))
                    (iterate control (after directive) close (next control arguments) port)
                    (interpret control (after (directive-at control close)) end (cdr arguments) port)))
                 ((#\newline) (interpret control (past-blanks control (after directive)) end arguments port))
                 (else (interpret control (after directive) end (obey control directive arguments port) port)))))
            (else
             (write-char (string-ref control start) port)
             (interpret control (+ start 1) end arguments port))))

    (define (iterate control start end items port)
      (cond ((not (list? items)) (%wrong-type 'format "a list" items))
            ((pair? items)
             (let ((left (interpret control start end items port)))
               (if (eq? left items)
                   (error 'format "a repeated part takes no argument in" control))
               (iterate control start end left port)))))

    (define (next control arguments)
      (if (pair? arguments) (car arguments) (error 'format "too few arguments for" control)))

    ;; Obeys a directive that stands alone, and gives the arguments that are left.
    (define (obey control directive arguments port)
      (define (repeat char)
        (write-string (make-string (parameter directive 0 1) char) port)
        arguments)
      (define (field text on-left? fill)
        (let ((padding (make-string (max 0 (- (parameter directive 0 0) (string-length text))) fill)))
          (write-string (if on-left? (string-append padding text) (string-append text padding)) port)
          (cdr arguments)))
      (define (object print)
        (field (printed print (next control arguments)) (flag? directive #\@) (parameter directive 3 #\space)))
      (define (integer radix)
        (field (in-radix (next control arguments) radix directive) #t (parameter directive 1 #\space)))
      (case (letter directive)
        ((#\a #\c) (object display))
        ((#\s #\w) (object write))
        ((#\d) (integer 10))
        ((#\b) (integer 2))
        ((#\o) (integer 8))
        ((#\x) (integer 16))
        ((#\f) (field (fixed (next control arguments) (parameter directive 1 #f)) #t #\space))
        ((#\% #\n) (repeat #\newline))
        ((#\~) (repeat #\~))
        (else (error 'format "there is no directive" (string #\~ (letter directive))))))

    (define (printed print object)
      (let ((port (open-output-string)))
        (print object port)
        (get-output-string port)))

    ;; The flag : puts commas between the thousands, and @ a sign before a positive number.
    (define (in-radix n radix directive)
      (if (exact-integer? n)
          (let ((digits (number->string (abs n) radix)))
            (string-append (cond ((< n 0) "-") ((flag? directive #\@) "+") (else ""))
                           (if (flag? directive #\:) (in-threes digits) digits)))
          (printed display n)))

    (define (in-threes digits)
      (let loop ((end (string-length digits)) (groups '()))
        (if (<= end 3)
            (apply string-append (substring digits 0 end) groups)
            (loop (- end 3) (cons "," (cons (substring digits (- end 3) end) groups))))))

    ;; The number with so many digits after the point, or with as many as it has.
    (define (fixed x places)
      (cond ((not (rational? x)) (printed display x))
            (places
             (let* ((digits (number->string (round (* (abs (exact x)) (power-of-ten places)))))
                    (zeros (make-string (max 0 (- (+ places 1) (string-length digits))) #\0))
                    (digits (string-append zeros digits))
                    (point (- (string-length digits) places)))
               (string-append (if (< x 0) "-" "") (substring digits 0 point) "." (string-copy digits point))))
            ((inexact? x) (printed display x))
            (else (fixed x (places-needed x)))))

    (define (places-needed x)
      (do ((places 1 (+ places 1)))
          ((or (= places 16) (integer? (* x (power-of-ten places)))) places)))

    (define (power-of-ten n)
      (do ((left n (- left 1)) (power 1 (* power 10)))
          ((<= left 0) power)))

    ;; Reading directives

    (define-record-type directive
      (make-directive parameters flags letter after)
      directive?
      (parameters parameters)
      (flags flags)
      (letter letter)
      (after after))

    (define (parameter directive index default)
      (let ((given (parameters directive)))
        (or (and (< index (length given)) (list-ref given index)) default)))

    (define (flag? directive char) (memv char (flags directive)))

    ;; The directive whose tilde is at start. A parameter is digits, a quoted character, or nothing.
    (define (directive-at control start)
      (define (char-at index)
        (if (< index (string-length control))
            (string-ref control index)
            (error 'format "a directive is not finished in" control)))
      (let loop ((index (+ start 1)) (present #f) (earlier '()) (flags '()))
        (let* ((char (char-at index))
               (code (char->integer char)))
          (cond ((char<=? #\0 char #\9) (loop (+ index 1) (+ (* 10 (or present 0)) (- code 48)) earlier flags))
                ((char=? char #\') (loop (+ index 2) (char-at (+ index 1)) earlier flags))
                ((char=? char #\,) (loop (+ index 1) #f (cons present earlier) flags))
                ((memv char '(#\: #\@)) (loop (+ index 1) present earlier (cons char flags)))
                (else
                 (make-directive (reverse (cons present earlier))
                                 flags
                                 (if (char<=? #\A char #\Z) (integer->char (+ code 32)) char)
                                 (+ index 1)))))))

    ;; Where the ~} is that closes a part which begins at start.
    (define (closing control start)
      (cond ((>= start (string-length control)) (error 'format "~{ has no ~} in" control))
            ((char=? (string-ref control start) #\~)
             (let ((directive (directive-at control start)))
               (case (letter directive)
                 ((#\}) start)
                 ((#\{) (closing control (after (directive-at control (closing control (after directive))))))
                 (else (closing control (after directive))))))
            (else (closing control (+ start 1)))))

    (define (past-blanks control index)
      (if (and (< index (string-length control)) (memv (string-ref control index) '(#\space #\tab)))
          (past-blanks control (+ index 1))
          index))))
