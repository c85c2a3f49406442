;; Short ways to print, and to read and write strings.
(define-library (brack script ports)
  (import (except (brack primitives) call/cc) (brack syntax) (brack control) (brack maps) (brack ports))
  (export with-output-to-string with-input-from-string call-with-output-string call-with-input-string
          (rename call-with-output-string call-with-string-output-port)
          (rename open-input-string open-string-input-port) (rename read-line get-line) put-string
          print (rename print println) displayln write-line)
  (begin
    (define (call-with-output-string receiver)
      (let ((port (open-output-string)))
        (receiver port)
        (get-output-string port)))

    (define (call-with-input-string text receiver)
      (receiver (open-input-string text)))

    (define (with-output-to-string thunk)
      (call-with-output-string (lambda (port) (parameterize ((current-output-port port)) (thunk)))))

    (define (with-input-from-string text thunk)
      (parameterize ((current-input-port (open-input-string text))) (thunk)))

    (define (put-string port text) (write-string text port))

    (define (print . objects)
      (for-each display objects)
      (newline))

    (define displayln
      (case-lambda
        ((object) (display object) (newline))
        ((object port) (display object port) (newline port))))

    (define write-line
      (case-lambda
        ((object) (write object) (newline))
        ((object port) (write object port) (newline port))))))
