; The keywords of patterns follow their imports, like any others.
(define-library (renamed)
  (export new-name old-name underscore make-quoter)
  (import (rename (scheme base) (... etc) (_ any)))
  (begin
    (define-syntax new-name (syntax-rules () ((any x etc) '((x ...) etc))))
    (define-syntax old-name (syntax-rules () ((any x ...) '(... x))))
    (define-syntax underscore (syntax-rules () ((any _ any any) '_)))
    (define-syntax make-quoter
      (syntax-rules () ((any name) (define-syntax name (syntax-rules () ((any) '...))))))))

(define-library (prefixed)
  (export dots with-prefix without-prefix)
  (import (prefix (scheme base) s:))
  (begin
    (s:define-syntax dots (s:syntax-rules () ((s:_) (s:quote ...))))
    (s:define-syntax with-prefix (s:syntax-rules () ((s:_ x s:...) (s:list x s:...))))
    (s:define-syntax without-prefix (s:syntax-rules () ((_ _ _ x ...) (s:list x ...))))))

(import (scheme base) (scheme write) (renamed) (prefixed))
(make-quoter made)
(for-each (lambda (x) (write x) (newline))
          (list (new-name 1 2) (old-name 1 2) (underscore 1 2 3) (made)
                (dots) (with-prefix 1 2 3) (without-prefix 1 2 3 4 5)))
