;; SRFI 78: lightweight testing. The qualifiers of check-ec come from SRFI 42.
(define-library (srfi 78)
  (import (brack primitives) (brack syntax) (brack lists) (brack maps) (only (srfi 42) first-ec))
  (export check check-ec check-report check-set-mode! check-reset! check-passed?)
  (begin
    (define mode 'report)
    (define correct 0)
    (define failed 0)
    ;; A thunk that shows the first check that failed.
    (define first-failure #f)

    (define (check-set-mode! new)
      (if (memq new '(off summary report-failed report))
          (set! mode new)
          (%wrong-type 'check-set-mode! "off, summary, report-failed or report" new)))

    (define (check-reset!)
      (set! correct 0)
      (set! failed 0)
      (set! first-failure #f))

    (define (check-passed? count) (and (= failed 0) (= correct count)))

    (define (show form actual . remarks)
      (newline)
      (write form)
      (display " => ")
      (write actual)
      (for-each (lambda (remark) (display remark)) remarks))

    (define (note-correct! form actual cases)
      (set! correct (+ correct 1))
      (when (eq? mode 'report)
        (if (= cases 1)
            (show form actual " ; correct\n")
            (show form actual " ; correct (" cases " cases checked)\n"))))

    (define (note-failed! form actual expected)
      (define (show-failure)
        (show form actual " ; *** failed ***\n ; expected result: ")
        (write expected)
        (newline))
      (set! failed (+ failed 1))
      (set! first-failure (or first-failure show-failure))
      (unless (eq? mode 'summary) (show-failure)))

    (define (check-report)
      (unless (eq? mode 'off)
        (for-each (lambda (part) (display part))
                  (list "\n; *** checks *** : " correct " correct, " failed " failed."))
        (cond ((and first-failure (not (eq? mode 'summary)))
               (display " First failed example:\n")
               (first-failure))
              (else (newline)))))

    (define (run-check form same? expected compute)
      (let ((actual (compute)))
        (if (same? actual expected) (note-correct! form actual 1) (note-failed! form actual expected))))

    (define-syntax check
      (syntax-rules (=>)
        ((_ expression => expected) (check expression (=> equal?) expected))
        ((_ expression (=> same?) expected)
         (unless (eq? mode 'off) (run-check 'expression same? expected (lambda () expression))))))

    ;; (run try) calls try on each case, until that says that one has failed.
    (define (run-cases form names run)
      (define cases 0)
      (define note-last! (lambda () (note-correct! form #f 0)))
      (define (try same? expected compute arguments)
        (let* ((actual (compute))
               (wrong? (not (same? actual expected)))
               (shown (lambda () (list 'let (map list names arguments) form))))
          (set! cases (+ cases 1))
          (set! note-last!
                (lambda () (if wrong? (note-failed! (shown) actual expected) (note-correct! (shown) actual cases))))
          wrong?))
      (run try)
      (note-last!))

    (define-syntax check-ec
      (syntax-rules (=>)
        ((_ qualifier ... expression => expected)
         (check-ec qualifier ... expression (=> equal?) expected ()))
        ((_ qualifier ... expression (=> same?) expected)
         (check-ec qualifier ... expression (=> same?) expected ()))
        ((_ qualifier ... expression => expected (argument ...))
         (check-ec qualifier ... expression (=> equal?) expected (argument ...)))
        ((_ qualifier ... expression (=> same?) expected (argument ...))
         (unless (eq? mode 'off)
           (run-cases 'expression '(argument ...)
                      (lambda (try)
                        (first-ec #f qualifier ...
                                  (if (try same? expected (lambda () expression) (list argument ...)))
                                  #t)))))))))
