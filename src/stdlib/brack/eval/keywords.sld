;; What each keyword of src/expand/keywords.rs is in evaluated code. The translator looks here, and links
;; only those that the program can name.
(define-library (brack eval keywords)
  (import (brack eval expander) (brack eval rules) (brack eval derived) (brack eval records)
          (brack eval imports) (brack eval files))
  (export (rename quote-keyword quote) (rename lambda-keyword lambda) (rename case-lambda-keyword case-lambda)
          (rename if-keyword if) (rename set!-keyword set!) (rename begin-keyword begin)
          (rename letrec-keyword letrec) (rename derived-letrec* letrec*)
          (rename wcm-keyword wcm) (rename with-mark-keyword with-continuation-mark)
          (rename derived-if-reached %if-reached)

          (rename let-keyword let) (rename derived-let* let*)
          (rename derived-let-values let-values) (rename derived-let*-values let*-values)
          (rename derived-cond cond) (rename derived-case case) (rename and-keyword and) (rename or-keyword or)
          (rename quasiquote-keyword quasiquote)

          (rename define-keyword define) (rename derived-define-values define-values)
          (rename define-record-type-keyword define-record-type) (rename define-syntax-keyword define-syntax)
          (rename let-syntax-keyword let-syntax) (rename letrec-syntax-keyword letrec-syntax)
          (rename syntax-rules-keyword syntax-rules) (rename syntax-error-keyword syntax-error)

          (rename include-keyword include) (rename include-ci-keyword include-ci)
          (rename cond-expand-keyword cond-expand) (rename import-keyword import)
          (rename use-modules-keyword use-modules) (rename define-library-keyword define-library)

          (rename underscore-keyword _) (rename ellipsis-keyword ...) (rename else-keyword else)
          (rename arrow-keyword =>) (rename unquote-keyword unquote)
          (rename unquote-splicing-keyword unquote-splicing)))
