;; R6RS's sorting, which is a part of SRFI 132.
(define-library (rnrs sorting)
  (import (srfi 132))
  (export list-sort vector-sort vector-sort!))
