;; What evaluated code is turned into. A node is a procedure that takes the innermost frame, and
;; evaluates one expression.
;;
;; A call in tail position is a tail call of the node, and an evaluated procedure is an ordinary one.
;; So continuations, winding, handlers and marks need nothing here.
(define-library (brack eval nodes)
  (import (scheme base) (scheme case-lambda) (brack eval globals) (brack eval scopes))
  (export constant-node unspecified-node reference-node assignment-node definition-node
          if-node or-node sequence-node call-node procedure-node let-node frame-node letrec-node)
  (begin
    (define (constant-node value) (lambda (frame) value))

    (define (unspecified-node frame) (if #f #f))

    (define (outward frame distance)
      (if (= distance 0) frame (outward (vector-ref frame 0) (- distance 1))))

    (define (reference-node variable scope)
      (cond ((global? variable)
             (lambda (frame)
               (let ((value (global-value variable)))
                 (if (eq? value absent) (global-ref variable) value))))
            ((local-checked? variable)
             (let ((index (local-index variable)) (distance (local-distance variable scope)))
               (lambda (frame)
                 (let ((value (vector-ref (outward frame distance) index)))
                   (if (eq? value absent)
                       (error (local-name variable) "variable used before it has a value")
                       value)))))
            (else
             (let ((index (local-index variable)) (distance (local-distance variable scope)))
               (case distance
                 ((0) (lambda (frame) (vector-ref frame index)))
                 ((1) (lambda (frame) (vector-ref (vector-ref frame 0) index)))
                 (else (lambda (frame) (vector-ref (outward frame distance) index))))))))

    (define (assignment-node variable scope value)
      (if (global? variable)
          (lambda (frame) (global-set! variable (value frame)))
          (let ((index (local-index variable)) (distance (local-distance variable scope)))
            (lambda (frame) (vector-set! (outward frame distance) index (value frame))))))

    (define (definition-node variable scope value)
      (if (global? variable)
          (lambda (frame) (global-define! variable (value frame)))
          (assignment-node variable scope value)))

    (define (if-node test consequent alternative)
      (lambda (frame) (if (test frame) (consequent frame) (alternative frame))))

    (define (or-node first second)
      (lambda (frame) (or (first frame) (second frame))))

    (define (sequence-node nodes)
      (cond ((null? nodes) unspecified-node)
            ((null? (cdr nodes)) (car nodes))
            (else (let ((first (car nodes)) (rest (sequence-node (cdr nodes))))
                    (lambda (frame) (first frame) (rest frame))))))

    (define (values-of nodes frame)
      (if (null? nodes) '() (cons ((car nodes) frame) (values-of (cdr nodes) frame))))

    (define (call-node operator operands)
      (apply (case-lambda
               (() (lambda (frame) ((operator frame))))
               ((a) (lambda (frame) ((operator frame) (a frame))))
               ((a b) (lambda (frame) ((operator frame) (a frame) (b frame))))
               ((a b c) (lambda (frame) ((operator frame) (a frame) (b frame) (c frame))))
               (many (lambda (frame) (apply (operator frame) (values-of many frame)))))
             operands))

    (define (extend frame values)
      (if (null? values) frame (list->vector (cons frame values))))

    ;; Each clause is (formals . body), and the first whose formals fit is taken. The name may be #f.
    (define (procedure-node name clauses)
      (define (refuse arguments) (error name "wrong number of arguments:" (length arguments)))
      (define (dispatch clauses frame arguments)
        (cond ((null? clauses) (refuse arguments))
              ((fit (caar clauses) arguments) => (lambda (values) ((cdar clauses) (extend frame values))))
              (else (dispatch (cdr clauses) frame arguments))))
      (define-syntax taking
        (syntax-rules ()
          ((_ parameter ...)
           (let ((body (cdar clauses)))
             (lambda (frame)
               (case-lambda
                 ((parameter ...) (body (vector frame parameter ...)))
                 (arguments (refuse arguments))))))))
      (case (and (= (length clauses) 1) (list? (caar clauses)) (length (caar clauses)))
        ((1) (taking a))
        ((2) (taking a b))
        ((3) (taking a b c))
        (else (lambda (frame) (lambda arguments (dispatch clauses frame arguments))))))

    ;; A value for each of the formals, or #f if there are too few arguments or too many.
    (define (fit formals arguments)
      (cond ((null? formals) (and (null? arguments) '()))
            ((not (pair? formals)) (list arguments))
            ((null? arguments) #f)
            (else (let ((rest (fit (cdr formals) (cdr arguments))))
                    (and rest (cons (car arguments) rest))))))

    ;; The frame is made after the last init, so that each return from one binds the variables anew.
    (define (let-node inits body)
      (if (= (length inits) 1)
          (let ((init (car inits))) (lambda (frame) (body (vector frame (init frame)))))
          (lambda (frame) (body (extend frame (values-of inits frame))))))

    ;; Runs the body in a frame for the scope, whose variables have no values yet.
    (define (frame-node scope body)
      (let ((slots (+ (scope-size scope) 1)))
        (if (= slots 1)
            body
            (lambda (outer)
              (let ((frame (make-vector slots absent)))
                (vector-set! frame 0 outer)
                (body frame))))))

    (define (letrec-node scope inits body)
      (frame-node scope
                  (lambda (frame)
                    (do ((values (values-of inits frame) (cdr values))
                         (index 1 (+ index 1)))
                        ((null? values) (body frame))
                      (vector-set! frame index (car values))))))))
