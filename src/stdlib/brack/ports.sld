;; The current ports as parameters, and the procedures that call another with a port.
(define-library (brack ports)
  (import (except (brack primitives) call/cc) (brack syntax) (brack control))
  (export current-input-port current-output-port current-error-port
          call-with-port call-with-input-file call-with-output-file
          with-input-from-file with-output-to-file)
  (begin
    (define (port-checker who fits? expected)
      (lambda (port) (if (fits? port) port (%wrong-type who expected port))))

    ;; The runtime holds the port. A plain call reaches only the first clause, and no parameter.
    (define-syntax define-current-port
      (syntax-rules ()
        ((_ name get set fits? expected)
         (define name
           (case-lambda
             (() (get))
             ((port) (set ((port-checker 'name fits? expected) port)))
             ((key port) ((%parameter get set (port-checker 'name fits? expected)) key port)))))))

    (define-current-port current-input-port %input-port %set-input-port! input-port? "an input port")
    (define-current-port current-output-port %output-port %set-output-port! output-port? "an output port")
    (define-current-port current-error-port %error-port %set-error-port! output-port? "an output port")

    (define (call-with-port port receiver)
      (if (not (port? port))
          (%wrong-type 'call-with-port "a port" port))
      (let ((result (receiver port)))
        (close-port port)
        result))

    (define (call-with-input-file path receiver)
      (call-with-port (open-input-file path) receiver))

    (define (call-with-output-file path receiver)
      (call-with-port (open-output-file path) receiver))

    (define (with-input-from-file path thunk)
      (call-with-input-file path (lambda (port) (parameterize ((current-input-port port)) (thunk)))))

    (define (with-output-to-file path thunk)
      (call-with-output-file path (lambda (port) (parameterize ((current-output-port port)) (thunk)))))))
