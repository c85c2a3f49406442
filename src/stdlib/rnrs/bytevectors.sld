;; As much of R6RS's (rnrs bytevectors) as R7RS and the textbook names cover.
(define-library (rnrs bytevectors)
  (import (brack primitives))
  (export bytevector-copy bytevector-length bytevector-u8-ref bytevector-u8-set! bytevector?
          make-bytevector string->utf8 utf8->string))
