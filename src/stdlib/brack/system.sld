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
      (list 'r7rs 'exact-closed 'exact-complex 'ieee-float 'full-unicode 'ratios 'brack-to-cake
            'srfi-0 'srfi-1 'srfi-2 'srfi-6 'srfi-8 'srfi-9 'srfi-11 'srfi-13 'srfi-14 'srfi-16
            'srfi-23 'srfi-26 'srfi-27 'srfi-28 'srfi-30 'srfi-31 'srfi-34 'srfi-39 'srfi-41
            'srfi-42 'srfi-45 'srfi-46 'srfi-48 'srfi-60 'srfi-62 'srfi-64 'srfi-69 'srfi-78
            'srfi-87 'srfi-98 'srfi-111 'srfi-125 'srfi-128 'srfi-132 'srfi-133 'srfi-151 'srfi-157
            'srfi-158 'srfi-162))))
