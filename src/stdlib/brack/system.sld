;; What a program can ask about the system, where no primitive answers it.
(define-library (brack system)
  (import (brack primitives))
  (export emergency-exit jiffies-per-second features)
  (begin
    (define emergency-exit
      (case-lambda
        (() (%exit #t))
        ((status) (%exit status))))

    (define (jiffies-per-second) 1000000)

    (define (features)
      (list 'r7rs 'exact-closed 'exact-complex 'ieee-float 'full-unicode 'ratios 'brack-to-cake))))
