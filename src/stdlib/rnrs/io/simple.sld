;; As much of R6RS's (rnrs io simple) as R7RS and the textbook names cover.
(define-library (rnrs io simple)
  (import (brack primitives) (brack ports))
  (export call-with-input-file call-with-output-file close-input-port close-output-port
          current-error-port current-input-port current-output-port display eof-object eof-object?
          input-port? newline open-input-file open-output-file output-port? peek-char read read-char
          with-input-from-file with-output-to-file write write-char))
