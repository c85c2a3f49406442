;; As much of R6RS's (rnrs files) as R7RS and the textbook names cover.
(define-library (rnrs files)
  (import (brack primitives))
  (export delete-file file-exists?))
