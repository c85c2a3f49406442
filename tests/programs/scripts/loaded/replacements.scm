(load "counter.scm")
(define (greeting) 'goodbye)
(define-syntax twice (syntax-rules () ((_ x) (vector x x))))
