;; pretty-print: writes an object so that it reads back, on as many lines as it needs.
(define-library (brack script pretty)
  (import (brack primitives) (brack syntax) (brack lists) (brack vectors))
  (export pretty-print (rename pretty-print pp))
  (begin
    (define line-width 79)

    (define pretty-print
      (case-lambda
        ((object) (print-lines object (%output-port)))
        ((object port) (print-lines object port))))

    (define (print-lines object port)
      (if (labelled? (written object)) (write object port) (lay-out object 0 0 port))
      (newline port))

    (define (written object)
      (let ((port (open-output-string)))
        (write object port)
        (get-output-string port)))

    ;; Whether the text has a datum label, as that of a circular object does.
    (define (labelled? text)
      (let loop ((rest (string->list text)))
        (let ((hash (memv #\# rest)))
          (and hash
               (or (and (pair? (cdr hash)) (pair? (cddr hash)) (eqv? (cadr hash) #\0) (eqv? (caddr hash) #\=))
                   (loop (cdr hash)))))))

    ;; The mark that stands for the first item of a form such as (quote a), or #f.
    (define (abbreviation object)
      (and (pair? object) (pair? (cdr object)) (null? (cddr object))
           (case (car object)
             ((quote) "'")
             ((quasiquote) "`")
             ((unquote) ",")
             ((unquote-splicing) ",@")
             (else #f))))

    ;; What is left of the room after the object on one line; negative as soon as it does not fit.
    (define (room-after object room)
      (cond ((< room 0) room)
            ((abbreviation object) => (lambda (mark) (room-after (cadr object) (- room (string-length mark)))))
            ((pair? object)
             (let loop ((rest object) (room (- room 1)))
               (cond ((or (< room 0) (null? rest)) room)
                     ((pair? rest) (loop (cdr rest) (room-after (car rest) (- room 1))))
                     (else (room-after rest (- room 3))))))
            ((vector? object) (room-after (vector->list object) (- room 1)))
            (else (- room (string-length (written object))))))

    ;; Writes the object from this column, with room for the brackets that close after it.
    (define (lay-out object column closers port)
      (cond ((abbreviation object)
             => (lambda (mark)
                  (write-string mark port)
                  (lay-out (cadr object) (+ column (string-length mark)) closers port)))
            ((pair? object) (lay-out-list object column closers port))
            ((vector? object)
             (write-char #\# port)
             (lay-out-list (vector->list object) (+ column 1) closers port))
            (else (write object port))))

    ;; A list that does not fit has an item on each line. If it starts with a symbol, the second item
    ;; stays beside that, and the others go under the second, or two columns in if they are a body.
    (define (lay-out-list items column closers port)
      (let* ((fits? (>= (room-after items (- line-width column closers)) 0))
             (form? (and (pair? items) (symbol? (car items)) (pair? (cdr items))))
             (second (if form? (+ column 2 (string-length (written (car items)))) (+ column 1)))
             (others (if (and form? (memq (car items) body-keywords)) (+ column 2) second)))
        (define (separate)
          (cond (fits? (write-char #\space port))
                (else (newline port) (write-string (make-string others #\space) port))))
        (write-char #\( port)
        (when form?
          (write (car items) port)
          (write-char #\space port))
        (let loop ((rest (if form? (cdr items) items)) (at second))
          (cond ((pair? rest)
                 (lay-out (car rest) (if fits? 0 at) (if (and (not fits?) (null? (cdr rest))) (+ closers 1) 0) port)
                 (if (not (null? (cdr rest))) (separate))
                 (loop (cdr rest) others))
                ((not (null? rest))
                 (write-string ". " port)
                 (lay-out rest (if fits? 0 (+ at 2)) (if fits? 0 (+ closers 1)) port))))
        (write-char #\) port)))

    (define body-keywords
      '(lambda define define-syntax let let* letrec letrec* let-values when unless do case syntax-rules))))
