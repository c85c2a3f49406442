(define-record-type <square> (make-square side) square? (side side))
(define (area shape) (register! 'area) (* (side shape) (side shape)))
(define-syntax with-side
  (syntax-rules () ((_ (name shape) body) (let ((name (side shape))) body))))
(register! 'square)
