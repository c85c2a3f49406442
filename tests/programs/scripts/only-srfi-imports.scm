;; A file that imports nothing but SRFIs counts on having the rest, as in Guile, Gambit or Chicken.
(import (srfi 27))
(define zero (random-integer 1))
(printf "~a~n" (add1 zero))
