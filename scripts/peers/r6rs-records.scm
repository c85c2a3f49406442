;; R7RS's define-record-type over R6RS's, which the peer's own file imports as define-r6rs-record.
;; The constructor must take every field, in order.
(define-syntax define-record-type
  (syntax-rules ()
    ((_ type (make argument ...) is? field ...) (record-fields (type make is?) () field ...))))

(define-syntax record-fields
  (syntax-rules ()
    ((_ (type make is?) (done ...))
     (define-r6rs-record (type make is?) (sealed #t) (nongenerative type) (fields done ...)))
    ((_ names (done ...) (name get) more ...) (record-fields names (done ... (immutable name get)) more ...))
    ((_ names (done ...) (name get set) more ...) (record-fields names (done ... (mutable name get set)) more ...))))
