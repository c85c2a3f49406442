;; The files that evaluated code reads, and the libraries that it defines.
(define-library (brack eval files)
  (import (except (brack primitives) call/cc) (scheme base) (only (scheme file) call-with-input-file)
          (brack eval globals) (brack eval scopes) (brack eval nodes) (brack eval expander) (brack eval imports))
  (export load-file file-forms declare-libraries-of! include-keyword include-ci-keyword define-library-keyword)
  (begin
    ;; Of the file that is being loaded: empty, or a path that ends in a slash.
    (define directory (make-parameter ""))

    (define (directory-of path)
      (let search ((end (string-length path)))
        (if (or (= end 0) (char=? (string-ref path (- end 1)) #\/))
            (substring path 0 end)
            (search (- end 1)))))

    ;; Looks beside the file that is being loaded and then in the current directory, and then does so
    ;; again with ".scm" after the name.
    (define (locate who name)
      (if (not (string? name)) (%wrong-type who "a string" (strip name)))
      (let* ((absolute? (and (> (string-length name) 0) (memv (string-ref name 0) '(#\/ #\null))))
             (beside (if absolute? name (string-append (directory) name)))
             (found (keep file-exists? (list beside name (string-append beside ".scm") (string-append name ".scm")))))
        (if (pair? found) (car found) name)))

    (define (read-all port)
      (let ((form (read port)))
        (if (eof-object? form) '() (cons form (read-all port)))))

    ;; A file is read whole, so that it is closed whatever its forms do.
    (define (read-file path fold-case?)
      (let ((text (call-with-input-file path
                    (lambda (port)
                      (let collect ((pieces '()))
                        (let ((piece (read-bytevector 65536 port)))
                          (if (eof-object? piece) (apply bytevector-append (reverse pieces)) (collect (cons piece pieces)))))))))
        (read-all (open-input-bytevector (if fold-case? (bytevector-append (string->utf8 "#!fold-case ") text) text)))))

    (define (file-forms name) (read-file (locate 'load name) #f))

    (define (load-file name environment)
      (let* ((path (locate 'load name))
             (forms (read-file path #f)))
        (parameterize ((directory (directory-of path)))
          (for-each (lambda (form) (run-forms (list form) environment)) forms))))

    (define (included names fold-case?)
      (apply append (map (lambda (name) (read-file (locate 'include name) fold-case?)) names)))

    (define-form (include-keyword form scope) sequence
      (names (included names #f)))

    (define-form (include-ci-keyword form scope) sequence
      (names (included names #t)))

    (define-form (define-library-keyword form scope) definition
      ((name . declarations)
       (if (not (environment? scope)) (syntax-fault "a library belongs at the top level:" name))
       (declare! (strip name) (strip declarations) (directory))
       (lambda () unspecified-node)))

    (define (declare-libraries-of! path)
      (for-each (lambda (form)
                  (if (not (and (list? form) (spelt? form 'define-library) (pair? (cdr form))))
                      (error "a library file holds only define-library forms:" path))
                  (declare! (cadr form) (cddr form) (directory-of path)))
                (read-file path #f)))

    ;; The names of the libraries whose imports are being followed.
    (define importers (make-parameter '()))

    ;; A library runs when it is first imported.
    (define (declare! name declarations home)
      (let ((exports #f))
        (declare-library! name
                          (lambda ()
                            (if (member name (importers)) (error "a library imports itself:" name))
                            (if (not exports)
                                (parameterize ((directory home) (importers (cons name (importers))))
                                  (set! exports (instantiate declarations))))
                            exports))))

    (define (instantiate declarations)
      (let ((environment (new-environment)))
        (let next ((declarations declarations) (specs '()) (body '()))
          (if (null? declarations)
              (begin (run-forms body environment)
                     (map (lambda (spec) (export-of spec environment)) specs))
              (let* ((declaration (checked-list (car declarations) (car declarations)))
                     (operands (if (pair? declaration) (cdr declaration) (malformed declaration)))
                     (rest (cdr declarations)))
                (spend!)
                (case (car declaration)
                  ((export) (next rest (append specs operands) body))
                  ((import) (import! environment operands) (next rest specs body))
                  ((begin) (next rest specs (append body operands)))
                  ((include) (next rest specs (append body (included operands #f))))
                  ((include-ci) (next rest specs (append body (included operands #t))))
                  ((include-library-declarations) (next (append (included operands #f) rest) specs body))
                  ((cond-expand) (next (append (chosen-forms operands) rest) specs body))
                  (else (malformed declaration))))))))

    (define (export-of spec environment)
      (define (binding name)
        (or (find-binding name environment) (error "exported, but neither defined nor imported:" name)))
      (cond ((symbol? spec) (cons spec (binding spec)))
            ((and (spelt? spec 'rename) (list? spec) (= (length spec) 3)) (cons (car (cddr spec)) (binding (cadr spec))))
            (else (malformed spec))))))
