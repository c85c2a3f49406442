;; Promises. Each has a cell, which holds its value, or a thunk that gives the value, or one that gives
;; another promise. Forcing makes those two share one cell, so a chain of delay-force runs in constant space.
(define-library (brack promises)
  (import (brack primitives) (brack syntax))
  (export delay delay-force force make-promise promise?)
  (begin
    (define-record-type promise
      (promise-of cell)
      promise?
      (cell promise-cell share-cell!))

    (define-record-type cell
      (make-cell state content)
      cell?
      ;; ready, delayed or chained
      (state cell-state set-cell-state!)
      (content cell-content set-cell-content!))

    (define-syntax delay-force
      (syntax-rules ()
        ((_ expression) (new-promise 'chained (lambda () expression)))))

    (define-syntax delay
      (syntax-rules ()
        ((_ expression) (new-promise 'delayed (lambda () expression)))))

    (define (new-promise state content) (promise-of (make-cell state content)))

    (define (cell-ready? cell) (eq? (cell-state cell) 'ready))

    (define (make-promise value)
      (if (promise? value) value (new-promise 'ready value)))

    ;; The thunk that gave `next` may have forced the promise itself, and then that value stands.
    (define (become! promise next)
      (let ((cell (promise-cell promise)))
        (cond ((cell-ready? cell) #f)
              ((promise? next)
               (set-cell-state! cell (cell-state (promise-cell next)))
               (set-cell-content! cell (cell-content (promise-cell next)))
               (share-cell! next cell))
              (else (%wrong-type 'delay-force "a promise" next)))))

    (define (keep! promise value)
      (let ((cell (promise-cell promise)))
        (unless (cell-ready? cell)
          (set-cell-state! cell 'ready)
          (set-cell-content! cell value))
        (cell-content cell)))

    (define (force object)
      (if (promise? object)
          (let ((cell (promise-cell object)))
            (case (cell-state cell)
              ((ready) (cell-content cell))
              ((delayed) (keep! object ((cell-content cell))))
              (else (become! object ((cell-content cell)))
                    (force object))))
          object))))
