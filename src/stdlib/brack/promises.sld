;; Promises. Each has a cell, which holds its value or else a thunk that gives another promise.
;; Forcing makes those two share one cell, so a chain of delay-force runs in constant space.
(define-library (brack promises)
  (import (brack primitives) (brack syntax))
  (export delay delay-force force make-promise promise?)
  (begin
    (define-record-type promise
      (promise-of cell)
      promise?
      (cell promise-cell share-cell!))

    (define-record-type cell
      (make-cell ready? content)
      cell?
      (ready? cell-ready? set-cell-ready!)
      (content cell-content set-cell-content!))

    (define (kept value) (promise-of (make-cell #t value)))

    (define (pending thunk) (promise-of (make-cell #f thunk)))

    (define-syntax delay-force
      (syntax-rules ()
        ((_ expression) (pending (lambda () expression)))))

    (define-syntax delay
      (syntax-rules ()
        ((_ expression) (pending (lambda () (kept expression))))))

    (define (make-promise value)
      (if (promise? value) value (kept value)))

    ;; The thunk that gave `next` may have forced the promise itself, and then that value stands.
    (define (become! promise next)
      (let ((cell (promise-cell promise)))
        (cond ((cell-ready? cell) #f)
              ((promise? next)
               (set-cell-ready! cell (cell-ready? (promise-cell next)))
               (set-cell-content! cell (cell-content (promise-cell next)))
               (share-cell! next cell))
              (else (%wrong-type 'delay-force "a promise" next)))))

    (define (force object)
      (cond ((not (promise? object)) object)
            ((cell-ready? (promise-cell object)) (cell-content (promise-cell object)))
            (else
             (become! object ((cell-content (promise-cell object))))
             (force object))))))
