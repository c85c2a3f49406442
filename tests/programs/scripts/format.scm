;; The directives of format, and the ways to print to a string.
(printf "~a ~s ~c ~d ~b ~o ~x~~~%" "a" "b" #\c 10 5 8 9)
(printf "[~5a][~5@a][~5d][~5,'0d][~2d][~8,'0b][~:d][~@d]~n" 'ab 'ab 42 42 12345 5 1234567 3)
(printf "[~,2f][~8,3f][~,1f][~f][~,2f]~2%" 3.14159 -2/3 2 1.5 0.004)
(printf "~{~a~^, ~}; ~{(~a ~{~a~})~}~%" '(1 2 3) '(a (1 2) b ()))
(printf "one ~
         line~%")
(fprintf (current-output-port) "~A~S~%" 1 "2")
(format #t "~a~%" (list "a" #\b))
(format (current-output-port) "~a~%" (string-append (format #f "~a" 1) (format "~s" 'b)))

(write (list (with-output-to-string (lambda () (printf "~a" 1) (write "2")))
             (with-input-from-string "(a b) c" read)))
(newline)
(write (call/cc (lambda (k) (with-output-to-string (lambda () (display "lost") (k 'escaped))))))
(newline)

(define (failure thunk) (guard (e (#t 'refused)) (thunk)))
(write (map failure (list (lambda () (format "~a")) (lambda () (format "~a" 1 2)) (lambda () (format "~"))
                          (lambda () (format "~{~a" '(1))) (lambda () (format 5)))))
(newline)

(pretty-print '(a "b" 'c `(,d ,@e) #(1 2) (f . g)))
(errorf 'check "~a is not ~s" 1 "one")
