;; As much of R6RS's (rnrs io ports) as R7RS and the textbook names cover.
(define-library (rnrs io ports)
  (import (brack primitives) (brack ports))
  (export binary-port? call-with-port close-port current-error-port current-input-port
          current-output-port eof-object eof-object? flush-output-port input-port? output-port?
          port? textual-port?))
