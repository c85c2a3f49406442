;; The names that Chez Scheme and Guile have for the bitwise operations of SRFI 151.
(define-library (brack script bits)
  (import (srfi 151))
  (export (rename bitwise-and logand) (rename bitwise-ior logior) (rename bitwise-ior logor)
          (rename bitwise-ior bitwise-or) (rename bitwise-xor logxor) (rename bitwise-not lognot)
          (rename arithmetic-shift ash)))
