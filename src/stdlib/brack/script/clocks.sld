;; Clocks. They all read the time of day, and count from the start of the program.
(define-library (brack script clocks)
  (import (brack primitives) (brack syntax))
  (export runtime real-time (rename real-time cpu-time) time)
  (begin
    (define start (current-jiffy))

    ;; In microseconds, as SICP has it.
    (define (runtime) (- (current-jiffy) start))

    (define (real-time) (quotient (runtime) 1000))

    (define-syntax time
      (syntax-rules ()
        ((_ expression) (let* ((before (real-time)) (result expression)) (report before) result))))

    (define (report before)
      (display (- (real-time) before) (%error-port))
      (display " ms elapsed\n" (%error-port)))))
