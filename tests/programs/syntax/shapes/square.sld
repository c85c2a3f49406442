(define-library (shapes square)
  (import (scheme base) (shapes registry))
  (export (rename make-square square) with-side area)
  (cond-expand (r7rs (include "square-body.inc")) (else)))
