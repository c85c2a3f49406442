;; The generators. (generator (next extra ...) argument ...) expands to (next extra ... loop), and a
;; loop is a list of the nine parts that run-loop puts together.

(define-syntax run-loop
  (syntax-rules ()
    ((_ payload (outer (setup ...) variables ready? inner (command ...) wanted? again? (step ...)))
     (let outer
       setup ...
       (let loop variables
         (when ready?
           (let inner
             command ...
             (when wanted?
               payload
               (when again? (loop step ...))))))))))

(define-syntax :do
  (syntax-rules (let)
    ((_ next variables ready? steps) (:do next (let ()) variables ready? (let ()) #t steps))
    ((_ (next ...) (let outer setup ...) variables ready? (let inner command ...) again? steps)
     (next ... (outer (setup ...) variables ready? inner (command ...) #t again? steps)))))

(define-syntax :while
  (syntax-rules ()
    ((_ next (generator argument ...) test) (generator (restrict next test #t) argument ...))))

(define-syntax :until
  (syntax-rules ()
    ((_ next (generator argument ...) test) (generator (restrict next #t (not test)) argument ...))))

(define-syntax restrict
  (syntax-rules ()
    ((_ (next ...) before after (outer setup variables ready? inner commands wanted? again? steps))
     (next ... (outer setup variables ready? inner commands (and wanted? before) (and again? after) steps)))))

(define-syntax :parallel
  (syntax-rules ()
    ((_ next generator ...) (side-by-side next (generator ...) (() () () #t () () #t #t ())))))

(define-syntax side-by-side
  (syntax-rules ()
    ((_ (next ...) () loop) (next ... loop))
    ((_ next ((generator argument ...) . later) loop) (generator (side-by-side next later loop) argument ...))
    ((_ next later
        ((outer1 ...) (setup1 ...) (variable1 ...) ready1? (inner1 ...) (command1 ...) wanted1? again1? (step1 ...))
        ((outer2 ...) (setup2 ...) (variable2 ...) ready2? (inner2 ...) (command2 ...) wanted2? again2? (step2 ...)))
     (side-by-side next later
                   ((outer1 ... outer2 ...) (setup1 ... setup2 ...) (variable1 ... variable2 ...)
                    (and ready1? ready2?) (inner1 ... inner2 ...) (command1 ... command2 ...)
                    (and wanted1? wanted2?) (and again1? again2?) (step1 ... step2 ...))))))

;; Like define-syntax with one rule, for a generator whose variable may be followed by (index i).
(define-syntax define-generator
  (syntax-rules ()
    ((_ (name next variable . arguments) template)
     (define-syntax name
       (syntax-rules (index)
         ((_ next variable (index i) . rest) (:parallel next (name variable . rest) (count-up i)))
         ((_ next variable . arguments) template))))))

(define-syntax count-up
  (syntax-rules ()
    ((_ next i) (:do next (let ()) ((n 0)) #t (let ((i n))) #t ((+ n 1))))))

(define-generator (:integers next variable) (count-up next variable))

(define-generator (:let next variable value)
  (:do next (let ((only value))) () #t (let ((variable only))) #f ()))

(define-generator (:list next variable first . more)
  (:do next (let ()) ((rest (joined append first . more))) (goes-on? ':list rest)
       (let ((variable (car rest)))) #t ((cdr rest))))

(define-syntax joined
  (syntax-rules ()
    ((_ join only) only)
    ((_ join part ...) (join part ...))))

(define-syntax over-indices
  (syntax-rules ()
    ((_ next variable who size-of ref whole)
     (:do next (let ((source whole))) ((i 0)) (< i (size-of who source))
          (let ((variable (ref source i)))) #t ((+ i 1))))))

(define-generator (:string next variable first . more)
  (over-indices next variable ':string string-size string-ref (joined string-append first . more)))

(define-generator (:vector next variable first . more)
  (over-indices next variable ':vector vector-size vector-ref (joined vector-append first . more)))

;; The other generators call a source: a procedure that gives the next item, or else its argument.

(define ended (list 'ended))

(define-syntax from-source
  (syntax-rules ()
    ((_ next variable make-source)
     (:do next (let ((source make-source))) ((item (source ended))) (not (eq? item ended))
          (let ((variable item))) #t ((source ended))))))

(define (progression start stop step)
  (when (zero? step) (error "the step of a range is zero"))
  (let ((count 0))
    (lambda (end)
      (let ((number (+ start (* count step))))
        (set! count (+ count 1))
        (if (if (> step 0) (< number stop) (> number stop)) number end)))))

(define (range-source who fits? expected arguments)
  (unless (every fits? arguments) (%wrong-type who expected arguments))
  (let ((zero (* 0 (apply + (filter-map (lambda (x) (and (finite? x) x)) arguments)))))
    (apply (case-lambda
             ((stop) (progression zero stop 1))
             ((start stop) (progression (+ zero start) stop 1))
             ((start stop step) (progression (+ zero start) stop step)))
           arguments)))

(define (char-source first last)
  (let ((codes (progression (char->integer first) (+ (char->integer last) 1) 1)))
    (lambda (end)
      (let ((code (codes #f)))
        (if code (integer->char code) end)))))

(define-optional (port-source port) ((read-item read))
  (lambda (end)
    (let ((item (read-item port)))
      (if (eof-object? item) end item))))

(define (list-source items)
  (lambda (end)
    (if (null? items)
        end
        (let ((item (car items)))
          (set! items (cdr items))
          item))))

(define-generator (:range next variable first . more)
  (from-source next variable (range-source ':range exact-integer? "exact integers" (list first . more))))

(define-generator (:real-range next variable first . more)
  (from-source next variable (range-source ':real-range real? "real numbers" (list first . more))))

(define-generator (:char-range next variable first last)
  (from-source next variable (char-source first last)))

(define-generator (:port next variable port . reader)
  (from-source next variable (port-source port . reader)))

;; Dispatch. A dispatcher gives a source for a list of arguments, or #f; for no arguments, its name.

(define (dispatched dispatch arguments)
  (or (dispatch arguments) (error "no generator takes the arguments" arguments)))

(define-generator (:dispatched next variable dispatch first . more)
  (from-source next variable (dispatched dispatch (list first . more))))

(define-generator (: next variable first . more)
  (:dispatched next variable (:-dispatch-ref) first . more))

(define (initial-dispatch arguments)
  (let ((count (length arguments)))
    (cond ((= count 0) 'SRFI42)
          ((every list? arguments) (list-source (apply append arguments)))
          ((every string? arguments) (list-source (string->list (apply string-append arguments))))
          ((every vector? arguments) (list-source (vector->list (apply vector-append arguments))))
          ((and (<= count 3) (every real? arguments)) (range-source ': real? "real numbers" arguments))
          ((and (= count 2) (every char? arguments)) (apply char-source arguments))
          ((and (<= count 2) (input-port? (car arguments)) (every procedure? (cdr arguments)))
           (apply port-source arguments))
          (else #f))))

(define (make-initial-:-dispatch) initial-dispatch)

(define current-dispatch #f)

(define (:-dispatch-ref) (or current-dispatch initial-dispatch))

(define (:-dispatch-set! dispatch)
  (check-argument ':-dispatch-set! procedure? "a procedure" dispatch)
  (set! current-dispatch dispatch))

(define (dispatch-union first second)
  (define (as-list names) (if (list? names) names (list names)))
  (lambda (arguments)
    (let ((a (first arguments)) (b (second arguments)))
      (cond ((not (and a b)) (or a b))
            ((null? arguments) (append (as-list a) (as-list b)))
            (else (error "two generators take the arguments" arguments))))))

(define-syntax :generator-proc
  (syntax-rules ()
    ((_ (generator argument ...)) (generator (loop-as-source item) item argument ...))))

;; `resume` is a procedure like the source itself, which goes on from where the loop has got to.
(define-syntax loop-as-source
  (syntax-rules ()
    ((_ item (outer (setup ...) ((name init) ...) ready? inner (command ...) wanted? again? (step ...)))
     (let outer
       setup ...
       (letrec ((turn (lambda (end name ...)
                        (set! resume (lambda (end) end))
                        (if ready?
                            (let inner
                              command ...
                              (cond (wanted? (set! resume (lambda (end) (if again? (turn end step ...) end)))
                                             item)
                                    (else end)))
                            end)))
                (resume (lambda (end) (turn end init ...))))
         (lambda (end) (resume end)))))))
