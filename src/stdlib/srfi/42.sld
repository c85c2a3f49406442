;; SRFI 42: eager comprehensions, whose qualifiers SRFI 78's check-ec takes.
(define-library (srfi 42)
  (import (except (brack primitives) call/cc) (brack syntax) (brack arguments) (brack control)
          (brack lists) (brack vectors) (only (srfi 1) every filter-map))
  (export do-ec list-ec append-ec string-ec string-append-ec vector-ec vector-of-length-ec
          sum-ec product-ec min-ec max-ec any?-ec every?-ec first-ec last-ec fold-ec fold3-ec
          : :list :string :vector :integers :range :real-range :char-range :port :dispatched
          :do :let :parallel :while :until :generator-proc
          :-dispatch-ref :-dispatch-set! make-initial-:-dispatch dispatch-union)
  (include "42/comprehensions.scm" "42/generators.scm"))
