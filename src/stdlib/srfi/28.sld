;; SRFI 28: basic format strings, which are a part of those of SRFI 48.
(define-library (srfi 28)
  (import (srfi 48))
  (export format))
