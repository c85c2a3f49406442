;; Test runners: their state, and the simple one, which reports on the current output port.

(define-record-type test-runner
  (new-runner on-test-begin on-test-end on-group-begin on-group-end on-bad-count on-bad-end-name on-final)
  test-runner?
  (on-test-begin test-runner-on-test-begin test-runner-on-test-begin!)
  (on-test-end test-runner-on-test-end test-runner-on-test-end!)
  (on-group-begin test-runner-on-group-begin test-runner-on-group-begin!)
  (on-group-end test-runner-on-group-end test-runner-on-group-end!)
  (on-bad-count test-runner-on-bad-count test-runner-on-bad-count!)
  (on-bad-end-name test-runner-on-bad-end-name test-runner-on-bad-end-name!)
  (on-final test-runner-on-final test-runner-on-final!)
  (aux-value test-runner-aux-value test-runner-aux-value!)
  (name test-runner-test-name set-test-name!)
  (results test-result-alist set-results!)
  ;; An association list from each kind of result to how many tests have had it.
  (counts counts set-counts!)
  ;; The groups that have begun and not ended, innermost first.
  (groups groups set-groups!)
  ;; The specifiers of test-skip, of test-expect-fail, and of test-apply.
  (skipped skipped set-skipped!)
  (doomed doomed set-doomed!)
  (chosen chosen set-chosen!))

(define (test-runner-reset runner)
  (test-runner-aux-value! runner #f)
  (set-test-name! runner "")
  (set-results! runner '())
  (set-counts! runner (map (lambda (kind) (cons kind 0)) '(pass fail xpass xfail skip)))
  (set-groups! runner '())
  (set-skipped! runner '())
  (set-doomed! runner '())
  (set-chosen! runner '()))

(define (reset runner)
  (test-runner-reset runner)
  runner)

(define (count-of runner kind) (cdr (assq kind (counts runner))))

(define (count! runner kind)
  (let ((entry (assq kind (counts runner))))
    (when entry (set-cdr! entry (+ (cdr entry) 1)))))

(define (test-runner-pass-count runner) (count-of runner 'pass))
(define (test-runner-fail-count runner) (count-of runner 'fail))
(define (test-runner-xpass-count runner) (count-of runner 'xpass))
(define (test-runner-xfail-count runner) (count-of runner 'xfail))
(define (test-runner-skip-count runner) (count-of runner 'skip))

;; A group keeps what its end restores: the specifiers, and whether there was no runner before it.
(define-record-type group
  (make-group name expected-count count skipped doomed installed?)
  group?
  (name group-name)
  (expected-count group-expected-count)
  (count group-count set-group-count!)
  (skipped group-skipped)
  (doomed group-doomed)
  (installed? group-installed?))

(define (test-runner-group-stack runner) (map group-name (groups runner)))

(define (test-runner-group-path runner) (reverse (test-runner-group-stack runner)))

;; The current runner

;; A parameter over a variable, which a call with one argument also sets.
(define-syntax settable
  (syntax-rules ()
    ((_ variable)
     (case-lambda
       (() variable)
       ((value) (set! variable value))
       ((key value)
        ((%parameter (lambda () variable) (lambda (new) (set! variable new)) (lambda (new) new)) key value))))))

(define current #f)

(define test-runner-current (settable current))

(define factory #f)

(define test-runner-factory
  (case-lambda
    (() (or factory test-runner-simple))
    (arguments (apply (settable factory) arguments))))

(define (test-runner-create) ((test-runner-factory)))

(define (test-runner-get)
  (or current (error "there is no test runner; call test-begin first")))

;; Results

(define-optional (test-result-ref runner name) ((default #f))
  (let ((entry (assq name (test-result-alist runner))))
    (if entry (cdr entry) default)))

(define (test-result-remove runner name)
  (set-results! runner (alist-delete name (test-result-alist runner) eq?)))

(define (test-result-set! runner name value)
  (test-result-remove runner name)
  (set-results! runner (cons (cons name value) (test-result-alist runner))))

(define (test-result-clear runner) (set-results! runner '()))

(define-optional (test-result-kind) ((runner (test-runner-get)))
  (test-result-ref runner 'result-kind))

(define-optional (test-passed?) ((runner (test-runner-get)))
  (and (memq (test-result-kind runner) '(pass xpass)) #t))

;; The null runner and the simple one

(define (ignore . arguments) (if #f #f))

(define (test-runner-null)
  (reset (new-runner ignore ignore ignore ignore ignore ignore ignore)))

(define (test-runner-simple)
  (reset (new-runner test-on-test-begin-simple test-on-test-end-simple
                     test-on-group-begin-simple test-on-group-end-simple
                     test-on-bad-count-simple test-on-bad-end-name-simple test-on-final-simple)))

(define (say . parts)
  (for-each (lambda (part) (display part)) parts)
  (newline))

(define (test-on-test-begin-simple runner) (if #f #f))

(define (test-on-test-end-simple runner)
  (define (show name)
    (let ((entry (assq name (test-result-alist runner))))
      (when entry
        (display "  ")
        (display name)
        (display ": ")
        (write (if (error-object? (cdr entry))
                   (cons (error-object-message (cdr entry)) (error-object-irritants (cdr entry)))
                   (cdr entry)))
        (newline))))
  (let ((kind (test-result-kind runner))
        (name (test-runner-test-name runner)))
    (when (memq kind '(fail xpass))
      (say (if (eq? kind 'fail) "FAIL" "XPASS") (if (equal? name "") "" " ") name)
      (for-each show '(source-form expected-value actual-value actual-error)))))

(define (test-on-group-begin-simple runner name count)
  (when (null? (groups runner))
    (say "%%%% Starting test " name)))

(define (test-on-group-end-simple runner) (if #f #f))

(define (test-on-bad-count-simple runner count expected-count)
  (say "*** The group had " count " tests, but should have had " expected-count "."))

(define (test-on-bad-end-name-simple runner begin-name end-name)
  (error 'test-end "the name is not that of the group:" end-name begin-name))

(define (test-on-final-simple runner)
  (for-each (lambda (kind label)
              (when (> (count-of runner kind) 0)
                (say label (count-of runner kind))))
            '(pass xfail xpass fail skip)
            '("# of expected passes      " "# of expected failures    " "# of unexpected successes "
              "# of unexpected failures  " "# of skipped tests        ")))
