;; Continuation marks: wcm and ccm after Germane and McCarthy, and the keyed forms of SRFI 157.
;; %let-marks gives the marks as a list of frames, innermost first, each an association list.
(define-library (brack marks)
  (import (brack primitives) (brack syntax))
  (export wcm ccm
          with-continuation-mark current-continuation-marks continuation-marks?
          continuation-mark-set->list continuation-mark-set->list* continuation-mark-set-first
          call-with-immediate-continuation-mark %complete-marks-with!)
  (begin
    ;; Under a prompt, %let-marks knows only the frames up to it. This procedure adds the others.
    (define complete #f)

    (define (%complete-marks-with! procedure) (set! complete procedure))

    (define-syntax all-frames
      (syntax-rules ()
        ((_ marks) (%if-reached %complete-marks-with! (if complete (complete marks) marks) marks))))

    (define (frame-entry frame key)
      (cond ((null? frame) #f)
            ((eq? (car (car frame)) key) (car frame))
            (else (frame-entry (cdr frame) key))))

    (define (frame-mark frame key default)
      (let ((entry (frame-entry frame key)))
        (if entry (cdr entry) default)))

    (define (marks-for frames key)
      (if (null? frames)
          '()
          (let ((entry (frame-entry (car frames) key)))
            (if entry
                (cons (cdr entry) (marks-for (cdr frames) key))
                (marks-for (cdr frames) key)))))

    ;; The key of wcm is the unspecified value.
    (define (ccm)
      (%let-marks (flag marks) (marks-for (all-frames marks) (if #f #f))))

    (define-record-type continuation-marks
      (make-mark-set frames)
      continuation-marks?
      (frames mark-set-frames))

    (define (current-continuation-marks)
      (%let-marks (flag marks) (make-mark-set (all-frames marks))))

    (define (frames-of who set)
      (if (continuation-marks? set)
          (mark-set-frames set)
          (%wrong-type who "a set of continuation marks" set)))

    (define (continuation-mark-set->list set key)
      (marks-for (frames-of 'continuation-mark-set->list set) key))

    (define (first-mark set key default)
      (let search ((frames (frames-of 'continuation-mark-set-first set)))
        (if (null? frames)
            default
            (let ((entry (frame-entry (car frames) key)))
              (if entry (cdr entry) (search (cdr frames)))))))

    (define continuation-mark-set-first
      (case-lambda
        ((set key) (first-mark set key #f))
        ((set key default) (first-mark set key default))))

    ;; A vector for each frame that has a mark for one of the keys.
    (define (mark-vectors set keys default)
      (define count
        (let loop ((rest keys) (count 0))
          (cond ((null? rest) count)
                ((pair? rest) (loop (cdr rest) (+ count 1)))
                (else (%wrong-type 'continuation-mark-set->list* "a list" keys)))))
      (define (frame-vector frame)
        (let ((marks (make-vector count default)))
          (let fill ((rest keys) (index 0) (found #f))
            (if (null? rest)
                (and found marks)
                (let ((entry (frame-entry frame (car rest))))
                  (if entry (vector-set! marks index (cdr entry)))
                  (fill (cdr rest) (+ index 1) (or found entry)))))))
      (let collect ((frames (frames-of 'continuation-mark-set->list* set)))
        (if (null? frames)
            '()
            (let ((marks (frame-vector (car frames))))
              (if marks (cons marks (collect (cdr frames))) (collect (cdr frames)))))))

    (define continuation-mark-set->list*
      (case-lambda
        ((set keys) (mark-vectors set keys #f))
        ((set keys default) (mark-vectors set keys default))))

    (define (call-with-mark key receiver default)
      (%let-marks (flag marks)
        (receiver (if flag (frame-mark (car marks) key default) default))))

    (define call-with-immediate-continuation-mark
      (case-lambda
        ((key receiver) (call-with-mark key receiver #f))
        ((key receiver default) (call-with-mark key receiver default))))))
