;; Delimited continuations: Guile's tagged prompts, shift and reset, and call/ec.
;;
;; Prompts cut the continuation into segments, and the continuation that `capture` sees is only the
;; innermost of them. The others wait in prompt records, which label extents of (brack control), so
;; call/cc and guard carry them along. No segment says where it stands: when it ends, it returns to
;; whichever prompt is innermost. So a continuation is composed by entering its extents again.
(define-library (brack prompts)
  (import (rename (brack primitives) (call/cc capture))
          (brack syntax) (brack control) (brack marks))
  (export make-prompt-tag default-prompt-tag call-with-prompt abort-to-prompt reset shift
          call/ec (rename call/ec call-with-escape-continuation) let/ec)
  (begin
    (define make-prompt-tag
      (case-lambda
        (() (list "prompt"))
        ((stem) (list stem))))

    (define default-tag (make-prompt-tag))

    (define (default-prompt-tag) default-tag)

    ;; `return` is the segment outside the prompt. It takes a thunk, and calls it in tail position.
    ;; Where a composed continuation joins its caller, there is a prompt with no handler.
    (define-record-type prompt
      (make-prompt tag handler return marks)
      prompt?
      (tag prompt-tag)
      (handler prompt-handler)
      (return prompt-return)
      (marks prompt-marks))

    (define (extent-before extent) (cadr extent))
    (define (extent-label extent) (caddr extent))
    (define (extent-exception-handler extent) (cadddr extent))
    (define (extent-outer extent) (cddddr extent))

    ;; Segments

    ;; The key of the mark on the first frame of each segment.
    (define base (list 'base))

    (define (base-frame? frame)
      (and (pair? frame) (or (eq? (caar frame) base) (base-frame? (cdr frame)))))

    ;; Every segment starts from this one continuation, so that none keeps its creator's alive.
    (define start-segment #f)

    (define (run-segment thunk)
      (if start-segment
          (start-segment thunk)
          (let* ((body (capture (lambda (k)
                                  (set! start-segment k)
                                  (%complete-marks-with! marks-of-all-segments)
                                  thunk)))
                 (result (with-continuation-mark base #t (body))))
            (leave-prompt %winds (lambda () result)))))

    ;; Calls the thunk inside a new prompt, with no way back but through that.
    (define (push-prompt tag handler thunk)
      (%let-marks (flag marks)
        ((capture (lambda (return)
                    (%enter! #f (make-prompt tag handler return marks))
                    (%if-reached with-exception-handler (%set-handler! pass-outward) #f)
                    (thunk))))))

    (define (leave-prompt extent thunk)
      (%travel %winds (extent-outer extent))
      (%set-handler! (extent-exception-handler extent))
      ((prompt-return (extent-label extent)) thunk))

    ;; Takes the first arm if its continuation is an empty segment. A loop that pushed a prompt there
    ;; on every turn would fill the heap.
    (define-syntax if-at-base
      (syntax-rules ()
        ((_ consequent alternative)
         (%let-marks (flag marks)
           (if (and flag (base-frame? (car marks))) consequent alternative)))))

    (define (marks-of-all-segments marks)
      (let next ((frames marks) (extent %winds))
        (cond ((null? frames) '())
              ((base-frame? (car frames))
               (let outward ((extent extent))
                 (cond ((null? extent) (list (car frames)))
                       ((prompt? (extent-label extent))
                        (cons (car frames) (next (prompt-marks (extent-label extent)) (extent-outer extent))))
                       (else (outward (extent-outer extent))))))
              (else (cons (car frames) (next (cdr frames) extent))))))

    ;; Exceptions

    ;; The outermost exception handler of each segment. It calls the one that was current outside the
    ;; prompt. While that runs, an extent whose label is a number says how many prompts it is beyond.
    (define (pass-outward object)
      (let search ((extent %winds) (to-skip 0) (passed 1))
        (if (null? extent)
            (%uncaught object)
            (let ((label (extent-label extent))
                  (outer (extent-outer extent)))
              (cond ((exact-integer? label) (search outer (+ to-skip label) passed))
                    ((not (prompt? label)) (search outer to-skip passed))
                    ((> to-skip 0) (search outer (- to-skip 1) passed))
                    ((eq? (extent-exception-handler extent) pass-outward) (search outer 0 (+ passed 1)))
                    (else (handle-beyond passed (extent-exception-handler extent) object)))))))

    ;; Like any handler, it returns with the next one installed.
    (define (handle-beyond passed handler object)
      (%enter! #f passed)
      (%set-handler! handler)
      (let* ((result (%call-handler object))
             (next (%handler)))
        (%travel %winds (extent-outer %winds))
        (%set-handler! (lambda (object) (handle-beyond passed next object)))
        result))

    ;; Tagged prompts

    (define (call-with-prompt tag thunk handler)
      (if (not (procedure? handler))
          (%wrong-type 'call-with-prompt "a procedure" handler))
      (push-prompt tag handler (lambda () (run-segment thunk))))

    (define (abort-to-prompt tag . arguments)
      (abort 'abort-to-prompt tag arguments))

    (define (abort who tag arguments)
      (capture
       (lambda (segment)
         ;; Each extent on the way is kept without those outside it, which may then be collected.
         (let search ((extent %winds) (inside '()))
           (cond ((null? extent)
                  (if (eq? who 'shift)
                      (error who "there is no reset around it")
                      (error who "there is no prompt with the tag" tag)))
                 ((prompt-for? tag (extent-label extent))
                  (let ((k (composable segment inside (%handler)))
                        (handler (prompt-handler (extent-label extent))))
                    (leave-prompt extent (lambda () (apply handler k arguments)))))
                 (else
                  (search (extent-outer extent)
                          (cons (vector (extent-before extent) (extent-label extent) (extent-exception-handler extent))
                                inside))))))))

    (define (prompt-for? tag label)
      (and (prompt? label) (prompt-handler label) (eq? (prompt-tag label) tag)))

    (define (composable segment extents exception-handler)
      (lambda results
        (define (resume)
          (let enter ((extents extents))
            (when (pair? extents)
              (let ((before (vector-ref (car extents) 0)))
                (%set-handler! (vector-ref (car extents) 2))
                (if before (before))
                (%enter! before (vector-ref (car extents) 1))
                (enter (cdr extents)))))
          (%set-handler! exception-handler)
          (segment (apply values results)))
        (if-at-base (resume) (push-prompt #f #f resume))))

    ;; shift and reset

    (define (receive-shift k receiver) (receiver k))

    (define (call-with-reset thunk)
      (define (delimit) (call-with-prompt default-tag thunk receive-shift))
      (if-at-base (if (eq? (prompt-handler (extent-label %winds)) receive-shift) (thunk) (delimit))
                  (delimit)))

    (define (call-with-shift receiver)
      (abort 'shift
             default-tag
             (list (lambda (k)
                     (reset (receiver (lambda results (reset (apply k results)))))))))

    (define-syntax reset
      (syntax-rules ()
        ((_ body0 body ...) (call-with-reset (lambda () body0 body ...)))))

    (define-syntax shift
      (syntax-rules ()
        ((_ k body0 body ...) (call-with-shift (lambda (k) body0 body ...)))))

    ;; Escapes

    (define (call-with-movable-escape receiver)
      (capture
       (lambda (k)
         (%with-way-out go-out
           (receiver (lambda results (go-out) (k (apply values results))))))))

    ;; Where there are no prompts, -O finds for itself which continuations only escape.
    (define call/ec (%if-reached %enter! call-with-movable-escape call/cc))

    (define-syntax let/ec
      (syntax-rules ()
        ((_ k body0 body ...) (call/ec (lambda (k) body0 body ...)))))))
