;; Optional arguments, and the checks of arguments that several libraries share.
(define-library (brack arguments)
  (import (brack primitives) (brack syntax))
  (export define-optional define-ranged check-argument check-count check-index check-span
          check-list goes-on?)
  (begin
    ;; (define-optional (f a) ((b 1)) body) => (define f (case-lambda ((a) (f a 1)) ((a b) body)))
    ;; A default may use the parameters before it.
    (define-syntax define-optional
      (syntax-rules ()
        ((_ (name required ...) optionals body ...)
         (define name (optional-clauses name (required ...) optionals () body ...)))))

    (define-syntax optional-clauses
      (syntax-rules ()
        ((_ name given () (clause ...) body ...)
         (case-lambda clause ... (given body ...)))
        ((_ name (given ...) ((next default) later ...) (clause ...) body ...)
         (optional-clauses name (given ... next) (later ...)
                           (clause ... ((given ...) (name given ... default)))
                           body ...))))

    ;; Like define-optional, with two more optional parameters: the start and end of a part of
    ;; `source`, which are checked. (size-of who source) checks its type and gives its size.
    (define-syntax define-ranged
      (syntax-rules ()
        ((_ (name required ...) (optional ...) (size-of source start end) body ...)
         (define-optional (name required ...) (optional ... (start 0) (end (size-of 'name source)))
           (%check-range 'name start end (size-of 'name source))
           (let () body ...)))))

    (define-syntax check-argument
      (syntax-rules ()
        ((_ who fits? expected variable)
         (unless (fits? variable) (%wrong-type who expected variable)))))

    (define (check-count who count)
      (unless (and (exact-integer? count) (>= count 0))
        (%wrong-type who "an exact integer that is not negative" count)))

    (define (check-index who index size)
      (check-argument who exact-integer? "an exact integer" index)
      (unless (< -1 index size) (%bad-index who index size)))

    ;; A start and an end that are of nothing with a length.
    (define (check-span who start end)
      (check-count who start)
      (check-count who end)
      (when (< end start) (error who "index out of range:" start)))

    (define (check-list who items)
      (check-argument who list? "a list" items))

    ;; Whether a list has another item.
    (define-syntax goes-on?
      (syntax-rules ()
        ((_ who items)
         (cond ((pair? items) #t)
               ((null? items) #f)
               (else (%wrong-type who "a list" items))))))))
