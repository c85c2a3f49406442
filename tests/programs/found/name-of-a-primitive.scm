;; A procedure is not a primitive, whatever its name.
(import (scheme base) (scheme write))
(define (|\ncar| x) x)
(write (eq? |\ncar| car))
