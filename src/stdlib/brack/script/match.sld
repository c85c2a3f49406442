;; Pattern matching, with the patterns of Wright's match and the list, cons and vector of Racket's.
;;
;; A pattern is translated in two steps. `parse` reduces it to a tree of a few kinds of node, and
;; finds its variables. `try` turns the tree into tests and bindings.
;;
;;   (any)                        anything
;;   (bind x)                     anything, which x is then bound to
;;   (same equivalent? e)         the value of e
;;   (test predicate)             what satisfies the predicate
;;   (view f p)                   what f takes to something that fits p
;;   (pair p q)                   a pair whose car fits p and whose cdr fits q
;;   (both p q), (none p)         what fits both, and what does not fit
;;   (either variables p q)       what fits one of them
;;   (repeat variables p q)       any number of items that fit p, and then a tail that fits q
;;
;; The macros here write their own ellipsis as :::, so that they can look for the user's.
(define-library (brack script match)
  (import (brack primitives) (brack syntax) (brack lists) (brack vectors))
  (export match match-lambda match-lambda* match-let match-let*)
  (begin
    (define-syntax match
      (syntax-rules ()
        ((_ subject (pattern body0 body ...) ...)
         (let ((value subject)) (first-fit value (pattern body0 body ...) ...)))))

    (define-syntax match-lambda
      (syntax-rules ()
        ((_ (pattern body0 body ...) ...) (lambda (value) (first-fit value (pattern body0 body ...) ...)))))

    (define-syntax match-lambda*
      (syntax-rules ()
        ((_ (pattern body0 body ...) ...) (lambda values (first-fit values (pattern body0 body ...) ...)))))

    (define-syntax match-let
      (syntax-rules ()
        ((_ ((pattern subject) ...) body0 body ...)
         (match (list subject ...) ((list pattern ...) body0 body ...)))))

    (define-syntax match-let*
      (syntax-rules ()
        ((_ () body0 body ...) (let () body0 body ...))
        ((_ ((pattern subject) binding ...) body0 body ...)
         (match subject (pattern (match-let* (binding ...) body0 body ...))))))

    (define-syntax first-fit
      (syntax-rules (=>)
        ((_ value) (error "no clause of match fits" value))
        ((_ value (pattern (=> next) body0 body ...) clause ...)
         (let ((fail (lambda () (first-fit value clause ...))))
           (parse pattern () () (try-parsed value (let ((next fail)) body0 body ...) (fail)))))
        ((_ value (pattern body ...) clause ...)
         (let ((fail (lambda () (first-fit value clause ...))))
           (parse pattern () () (try-parsed value (let () body ...) (fail)))))))

    (define-syntax try-parsed
      (syntax-rules ()
        ((_ value success failure tree variables) (try value tree success failure))))

    ;; (parse pattern found outer (k argument ...)) => (k argument ... tree more-found)
    ;;
    ;; Found lists the variables so far, each as (name spare), where spare is a fresh name. Outer lists
    ;; in the same way those outside the nearest ellipsis or `or`.
    (define-syntax parse
      (syntax-rules ::: (_ ... ___ ..1 else quote quasiquote unquote unquote-splicing
                         ? = and or not list cons vector)
        ((parse _ found outer (k :::)) (k ::: (any) found))
        ((parse else found outer (k :::)) (k ::: (any) found))
        ((parse ... found outer k) (syntax-error "in a pattern of match, an ellipsis must follow an item"))
        ((parse () found outer (k :::)) (k ::: (test null?) found))
        ((parse (quote datum) found outer k) (parse-datum datum found k))
        ((parse (quasiquote template) found outer k) (parse-quasi template found outer k))
        ((parse (unquote p) found outer k)
         (syntax-error "in a pattern of match, a comma belongs inside a backquote; it stands before" p))
        ((parse (unquote-splicing p) found outer k) (parse (unquote p) found outer k))
        ((parse (? predicate p :::) found outer k) (parse (and p :::) found outer (wrap (both (test predicate)) k)))
        ((parse (= f p) found outer k) (parse p found outer (wrap (view f) k)))
        ((parse (and) found outer k) (parse _ found outer k))
        ((parse (and p) found outer k) (parse p found outer k))
        ((parse (and p q :::) found outer k) (parse p found outer (then both (parse (and q :::)) outer k)))
        ((parse (or) found outer (k :::)) (k ::: (none (any)) found))
        ((parse (or p) found outer k) (parse p found outer k))
        ((parse (or p q :::) (found :::) (outer :::) k)
         (parse p () (found ::: outer :::) (then-other (or q :::) (found :::) (found ::: outer :::) k)))
        ((parse (not p :::) found outer k) (parse (or p :::) found outer (negate found k)))
        ((parse (list . items) found outer k) (parse-items items found outer k))
        ((parse (cons p q) found outer k) (parse p found outer (then pair (parse q) outer k)))
        ((parse (vector p :::) found outer k) (parse #(p :::) found outer k))
        ((parse #(p :::) found outer k) (parse-items (p :::) found outer (in-vector k)))
        ((parse (p . more) found outer k) (parse-items (p . more) found outer k))
        ((parse atom found outer k) (parse-atom atom found outer k))))

    ;; The items of a list. A tail such as (? pair?) is a pattern, but (list x) is two more items.
    (define-syntax parse-items
      (syntax-rules ::: (... ___ ..1 quote quasiquote ? = and or not)
        ((_ (p ... . more) found outer k) (parse-repeat (parse p) (parse-items more) found outer k))
        ((_ (p ___ . more) found outer k) (parse-items (p ... . more) found outer k))
        ((_ (p ..1 . more) found outer k) (parse-items (p ... . more) found outer (at-least-one k)))
        ((_ (quote datum) found outer k) (parse (quote datum) found outer k))
        ((_ (quasiquote template) found outer k) (parse-quasi template found outer k))
        ((_ (? predicate p :::) found outer k) (parse (? predicate p :::) found outer k))
        ((_ (= f p) found outer k) (parse (= f p) found outer k))
        ((_ (and p :::) found outer k) (parse (and p :::) found outer k))
        ((_ (or p :::) found outer k) (parse (or p :::) found outer k))
        ((_ (not p :::) found outer k) (parse (not p :::) found outer k))
        ((_ (p . more) found outer k) (parse p found outer (then pair (parse-items more) outer k)))
        ((_ tail found outer k) (parse tail found outer k))))

    (define-syntax parse-quasi
      (syntax-rules ::: (... ___ ..1 unquote unquote-splicing list)
        ((_ (unquote p) found outer k) (parse p found outer k))
        ((_ ((unquote-splicing p)) found outer k) (parse (? list? p) found outer k))
        ((_ ((unquote-splicing (list p :::)) . more) found outer k)
         (parse-items (p ::: . (quasiquote more)) found outer k))
        ((_ ((unquote-splicing p) . more) found outer k) (parse-repeat (parse p) (parse-quasi more) found outer k))
        ((_ (t ... . more) found outer k) (parse-repeat (parse-quasi t) (parse-quasi more) found outer k))
        ((_ (t ___ . more) found outer k) (parse-quasi (t ... . more) found outer k))
        ((_ (t ..1 . more) found outer k) (parse-quasi (t ... . more) found outer (at-least-one k)))
        ((_ (t . more) found outer k) (parse-quasi t found outer (then pair (parse-quasi more) outer k)))
        ((_ #(t :::) found outer k) (parse-quasi (t :::) found outer (in-vector k)))
        ((_ datum found outer k) (parse-datum datum found k))))

    ;; (if-new atom (name ...) yes no) is yes if the atom is an identifier, and none of the names. Only
    ;; then is it a pattern variable of the inner macro, and so takes the probe.
    (define-syntax if-new
      (syntax-rules ()
        ((_ atom (name ...) yes no)
         (let-syntax ((choose (syntax-rules dots (name ...)
                                ((_ atom first second) first)
                                ((_ other first second) second))))
           (choose (probe) yes no)))))

    ;; A constant, or a variable that has been seen, stands for its value.
    (define-syntax parse-atom
      (syntax-rules ()
        ((_ atom ((name spare) ...) ((outer outer-spare) ...) (k ...))
         (if-new atom (name ... outer ...)
                 (k ... (bind atom) ((name spare) ... (atom new-spare)))
                 (k ... (same equal? atom) ((name spare) ...))))))

    (define-syntax parse-datum
      (syntax-rules ::: ()
        ((_ () found (k :::)) (k ::: (test null?) found))
        ((_ (first . rest) found (k :::)) (k ::: (same equal? '(first . rest)) found))
        ((_ #(item :::) found (k :::)) (k ::: (same equal? '#(item :::)) found))
        ((_ atom found (k :::))
         (if-new atom () (k ::: (same eq? 'atom) found) (k ::: (same equal? 'atom) found)))))

    (define-syntax parse-repeat
      (syntax-rules ()
        ((_ (parse-item ...) parse-tail (found ...) (outer ...) k)
         (parse-item ... () (found ... outer ...) (then-tail parse-tail (found ...) (outer ...) k)))))

    ;; The continuations of parsing. Each takes a tree and the variables found as its last operands.

    (define-syntax wrap
      (syntax-rules ()
        ((_ (node ...) (k ...) tree found) (k ... (node ... tree) found))))

    (define-syntax then
      (syntax-rules ()
        ((_ node (parse-second ...) outer k first found) (parse-second ... found outer (wrap (node first) k)))))

    (define-syntax then-tail
      (syntax-rules ()
        ((_ (parse-tail ...) (found ...) outer k item (inner ...))
         (parse-tail ... (found ... inner ...) outer (wrap (repeat (inner ...) item) k)))))

    (define-syntax then-other
      (syntax-rules ()
        ((_ other found outer k first inner) (parse other () outer (join first inner found k)))))

    (define-syntax join
      (syntax-rules ()
        ((_ first (inner ...) (found ...) (k ...) second ignored)
         (k ... (either (inner ...) first second) (found ... inner ...)))))

    (define-syntax negate
      (syntax-rules ()
        ((_ found (k ...) tree ignored) (k ... (none tree) found))))

    (define-syntax in-vector
      (syntax-rules ()
        ((_ (k ...) tree found) (k ... (both (test vector?) (view vector->list tree)) found))))

    (define-syntax at-least-one
      (syntax-rules ()
        ((_ (k ...) (repeat variables item tail) found)
         (k ... (both (test (lambda (items) (> (pairs-in items) (pairs-needed tail)))) (repeat variables item tail))
            found))))

    ;; (try variable tree success failure). The failure is a call, and may be copied.
    (define-syntax try
      (syntax-rules (any bind same test view pair both none either repeat null?)
        ((_ v (any) success failure) success)
        ((_ v (bind x) success failure) (let ((x v)) success))
        ((_ v (same equivalent? e) success failure) (if (equivalent? v e) success failure))
        ((_ v (test predicate) success failure) (if (predicate v) success failure))
        ((_ v (view f (any)) success failure) success)
        ((_ v (view f (bind x)) success failure) (let ((x (f v))) success))
        ((_ v (view f p) success failure) (let ((part (f v))) (try part p success failure)))
        ((_ v (pair p q) success failure)
         (if (pair? v) (try v (view car p) (try v (view cdr q) success failure) failure) failure))
        ((_ v (both p q) success failure) (try v p (try v q success failure) failure))
        ((_ v (none p) success failure) (if (try v p #t #f) failure success))
        ((_ v (either ((x spare) ...) p q) success failure)
         (let* ((fits (lambda (x ...) success))
                (other (lambda () (try v q (fits x ...) failure))))
           (try v p (fits x ...) (other))))
        ((_ v (repeat variables (bind x) (test null?)) success failure)
         (if (list? v) (let ((x v)) success) failure))
        ((_ v (repeat ((x seen) ...) p q) success failure)
         (let loop ((rest v) (left (- (pairs-in v) (pairs-needed q))) (seen '()) ...)
           (if (> left 0)
               (try rest (view car p) (loop (cdr rest) (- left 1) (cons x seen) ...) failure)
               (let ((x (reverse seen)) ...) (try rest q success failure)))))))

    (define-syntax pairs-needed
      (syntax-rules (pair repeat)
        ((_ (pair p q)) (+ 1 (pairs-needed q)))
        ((_ (repeat variables p q)) (pairs-needed q))
        ((_ other) 0)))

    (define (pairs-in items)
      (do ((rest items (cdr rest)) (count 0 (+ count 1)))
          ((not (pair? rest)) count)))))
