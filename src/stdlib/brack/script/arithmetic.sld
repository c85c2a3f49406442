;; The names that Chez Scheme has for arithmetic on fixnums and flonums. Each is the general procedure.
(define-library (brack script arithmetic)
  (import (brack primitives))
  (export (rename + fx+) (rename - fx-) (rename * fx*) (rename quotient fxquotient)
          (rename remainder fxremainder) (rename modulo fxmodulo) (rename zero? fxzero?)
          (rename = fx=) (rename < fx<) (rename > fx>) (rename <= fx<=) (rename >= fx>=)
          (rename = fx=?) (rename < fx<?) (rename > fx>?) (rename <= fx<=?) (rename >= fx>=?)
          (rename + fl+) (rename - fl-) (rename * fl*) (rename / fl/) (rename sqrt flsqrt)
          (rename = fl=) (rename < fl<) (rename > fl>) (rename <= fl<=) (rename >= fl>=)))
