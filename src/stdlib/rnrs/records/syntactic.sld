;; R6RS's records. define-record-type takes both that form and R7RS's, and knows the clauses of the
;; first by their spelling. They are defined here so that an import or an export can name them.
(define-library (rnrs records syntactic)
  (import (brack primitives) (brack syntax))
  (export define-record-type fields mutable immutable parent protocol sealed opaque nongenerative)
  (begin
    (define-syntax define-clauses
      (syntax-rules ()
        ((_ name ...)
         (begin
           (define-syntax name
             (syntax-rules ()
               ((_ . operands) (syntax-error "this belongs inside define-record-type:" name))))
           ...))))

    (define-clauses fields mutable immutable parent protocol sealed opaque nongenerative)))
