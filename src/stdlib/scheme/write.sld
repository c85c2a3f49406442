;; R7RS's (scheme write).
(define-library (scheme write)
  (import (brack primitives))
  (export display write write-shared write-simple))
