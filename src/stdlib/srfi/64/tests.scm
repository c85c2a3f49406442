;; Specifiers, groups and the tests themselves.

(define (test-match-name name)
  (lambda (runner) (equal? name (test-runner-test-name runner))))

(define-optional (test-match-nth n) ((count 1))
  (let ((calls 0))
    (lambda (runner)
      (set! calls (+ calls 1))
      (and (<= n calls) (< calls (+ n count))))))

(define (as-predicate specifier)
  (cond ((procedure? specifier) specifier)
        ((integer? specifier) (test-match-nth 1 specifier))
        ((string? specifier) (test-match-name specifier))
        (else (error "expected a procedure, a count or a name to specify tests, got" specifier))))

;; Every predicate is called, because it may be counting.
(define (verdicts predicates runner)
  (map (lambda (matches?) (matches? runner)) predicates))

(define (any-matches? predicates runner) (any (lambda (verdict) verdict) (verdicts predicates runner)))

(define (test-match-any . specifiers)
  (let ((predicates (map as-predicate specifiers)))
    (lambda (runner) (any-matches? predicates runner))))

(define (test-match-all . specifiers)
  (let ((predicates (map as-predicate specifiers)))
    (lambda (runner) (every (lambda (verdict) verdict) (verdicts predicates runner)))))

(define (test-skip . specifiers)
  (let ((runner (test-runner-get)))
    (set-skipped! runner (cons (apply test-match-all specifiers) (skipped runner)))))

(define (test-expect-fail . specifiers)
  (let ((runner (test-runner-get)))
    (set-doomed! runner (cons (apply test-match-all specifiers) (doomed runner)))))

;; Groups

;; Counts a test, or a whole group, in the group around it.
(define (count-in-group! runner)
  (when (pair? (groups runner))
    (let ((group (car (groups runner))))
      (set-group-count! group (+ (group-count group) 1)))))

(define-optional (test-begin name) ((count #f))
  (let* ((installed? (not current))
         (runner (or current (test-runner-create))))
    (set! current runner)
    (set-test-name! runner name)
    ((test-runner-on-group-begin runner) runner name count)
    (count-in-group! runner)
    (set-groups! runner (cons (make-group name count 0 (skipped runner) (doomed runner) installed?)
                              (groups runner)))))

(define-optional (test-end) ((name #f))
  (let* ((runner (test-runner-get))
         (group (if (pair? (groups runner)) (car (groups runner)) (error 'test-end "no group has begun")))
         (expected-count (group-expected-count group)))
    (when (and name (not (equal? name (group-name group))))
      ((test-runner-on-bad-end-name runner) runner (group-name group) name))
    (when (and expected-count (not (= expected-count (group-count group))))
      ((test-runner-on-bad-count runner) runner (group-count group) expected-count))
    ((test-runner-on-group-end runner) runner)
    (set-skipped! runner (group-skipped group))
    (set-doomed! runner (group-doomed group))
    (set-groups! runner (cdr (groups runner)))
    (when (null? (groups runner))
      ((test-runner-on-final runner) runner))
    (when (group-installed? group)
      (set! current #f))))

(define (name-next! runner name)
  (test-result-clear runner)
  (set-test-name! runner name))

(define (run-group name body)
  (when current (name-next! current name))
  (cond ((and current (any-matches? (skipped current) current))
         (test-result-set! current 'result-kind 'skip)
         (count! current 'skip)
         (count-in-group! current))
        (else (dynamic-wind (lambda () (test-begin name)) body (lambda () (test-end name))))))

(define-syntax test-group
  (syntax-rules ()
    ((_ name form ...) (run-group name (lambda () form ... (if #f #f))))))

(define-syntax test-group-with-cleanup
  (syntax-rules ()
    ((_ name form ... cleanup)
     (test-group name
       (let ((clean-up #f))
         (dynamic-wind ignore
                       (lambda () (with-cleanup clean-up cleanup form ...))
                       (lambda () (when clean-up (clean-up)))))))))

;; The cleanup form is in the scope of the body's definitions, and is noted before any of them runs.
(define-syntax with-cleanup
  (syntax-rules ()
    ((_ variable cleanup form ...)
     (let ()
       (define noted (set! variable (lambda () cleanup)))
       form ...
       (if #f #f)))))

(define-syntax test-with-runner
  (syntax-rules ()
    ((_ runner form ...) (parameterize ((test-runner-current runner)) form ... (if #f #f)))))

(define (test-apply first . rest)
  (cond ((test-runner? first) (test-with-runner first (apply test-apply rest)))
        ((not current)
         (let ((runner (test-runner-create)))
           (apply test-apply runner first rest)))
        (else
         (let* ((runner current)
                (outer (chosen runner))
                (backwards (reverse (cons first rest)))
                (inner (append outer (map as-predicate (reverse (cdr backwards))))))
           (dynamic-wind (lambda () (set-chosen! runner inner))
                         (car backwards)
                         (lambda () (set-chosen! runner outer)))))))

;; Tests

;; (passes? runner) does the test, and notes what it finds.
(define (run-test name form passes?)
  (let ((runner (test-runner-get)))
    (name-next! runner name)
    (test-result-set! runner 'source-form form)
    (unless (equal? name "") (test-result-set! runner 'test-name name))
    (let* ((chosen? (or (null? (chosen runner)) (any-matches? (chosen runner) runner)))
           (skip? (or (any-matches? (skipped runner) runner) (not chosen?)))
           (doomed? (any-matches? (doomed runner) runner)))
      (when (or skip? doomed?)
        (test-result-set! runner 'result-kind (if skip? 'skip 'xfail)))
      ((test-runner-on-test-begin runner) runner)
      (unless skip?
        (let ((passed? (guard (object (#t (test-result-set! runner 'actual-error object) #f))
                         (passes? runner))))
          (test-result-set! runner 'result-kind
                            (if doomed? (if passed? 'xpass 'xfail) (if passed? 'pass 'fail)))))
      (count! runner (test-result-kind runner))
      (count-in-group! runner)
      ((test-runner-on-test-end runner) runner)
      (if #f #f))))

(define (noted runner name value)
  (test-result-set! runner name value)
  value)

(define (run-assertion name form actual)
  (run-test name form (lambda (runner) (noted runner 'actual-value (actual)))))

(define (run-comparison name form same? expected actual)
  (run-test name form
            (lambda (runner)
              (same? (noted runner 'expected-value (expected)) (noted runner 'actual-value (actual))))))

;; A procedure as the type is a predicate for what is raised. Any other type takes every error.
(define (run-error-test name form type actual)
  (run-test name form
            (lambda (runner)
              (let ((type (noted runner 'expected-error (type))))
                (guard (object (#t (noted runner 'actual-error object)
                                   (or (not (procedure? type)) (type object))))
                  (noted runner 'actual-value (actual))
                  #f)))))

(define-syntax test-assert
  (syntax-rules ()
    ((_ actual) (test-assert "" actual))
    ((_ name actual) (run-assertion name 'actual (lambda () actual)))))

(define-syntax define-comparison
  (syntax-rules ()
    ((_ keyword same?)
     (define-syntax keyword
       (syntax-rules ()
         ((_ expected actual) (keyword "" expected actual))
         ((_ name expected actual)
          (run-comparison name 'actual same? (lambda () expected) (lambda () actual))))))))

(define-comparison test-eq eq?)
(define-comparison test-eqv eqv?)
(define-comparison test-equal equal?)

(define-syntax test-approximate
  (syntax-rules ()
    ((_ expected actual tolerance) (test-approximate "" expected actual tolerance))
    ((_ name expected actual tolerance)
     (run-comparison name 'actual
                     (lambda (goal got) (let ((margin tolerance)) (<= (- goal margin) got (+ goal margin))))
                     (lambda () expected)
                     (lambda () actual)))))

(define-syntax test-error
  (syntax-rules ()
    ((_ actual) (test-error "" #t actual))
    ((_ type actual) (test-error "" type actual))
    ((_ name type actual) (run-error-test name 'actual (lambda () type) (lambda () actual)))))

(define (test-read-eval-string text)
  (let* ((port (open-input-string text))
         (form (read port)))
    (if (or (eof-object? form) (not (eof-object? (read-char port))))
        (%wrong-type 'test-read-eval-string "one datum and nothing more" text)
        (eval form))))
