;; SRFI 41: streams. A stream holds a promise of the empty list, or of a pair of a promise and a stream.
(define-library (srfi 41)
  (import (brack primitives) (brack syntax) (brack arguments) (brack lists) (brack maps) (brack promises)
          (only (brack ports) current-input-port))
  (export stream-null stream-cons stream? stream-null? stream-pair? stream-car stream-cdr stream-lambda
          define-stream list->stream port->stream stream stream->list stream-append stream-concat
          stream-constant stream-drop stream-drop-while stream-filter stream-fold stream-for-each
          stream-from stream-iterate stream-length stream-let stream-map stream-match _ stream-of
          stream-range stream-ref stream-reverse stream-scan stream-take stream-take-while
          stream-unfold stream-unfolds stream-zip)
  (begin
    (define-record-type <stream>
      (stream-from-promise promise)
      stream?
      (promise stream-promise))

    (define (check-stream who object) (check-argument who stream? "a stream" object))

    (define (check-procedure who object) (check-argument who procedure? "a procedure" object))

    (define (promise-in who object)
      (check-stream who object)
      (stream-promise object))

    (define (node who stream) (force (promise-in who stream)))

    (define (link item-promise rest) (stream-from-promise (make-promise (cons item-promise rest))))

    (define-syntax lazily
      (syntax-rules ()
        ((_ body ...) (stream-from-promise (delay-force (promise-in 'stream-lambda (let () body ...)))))))

    ;; Takes a stream apart without forcing its item.
    (define-syntax stream-case
      (syntax-rules ()
        ((_ who stream if-empty ((item-promise rest) body ...))
         (let ((pair (node who stream)))
           (if (null? pair) if-empty (let ((item-promise (car pair)) (rest (cdr pair))) body ...))))))

    (define stream-null (stream-from-promise (make-promise '())))

    (define-syntax stream-cons
      (syntax-rules ()
        ((_ item rest) (link (delay item) (lazily rest)))))

    (define (stream-null? object) (and (stream? object) (null? (force (stream-promise object)))))

    (define (stream-pair? object) (and (stream? object) (pair? (force (stream-promise object)))))

    (define (pair-in who stream)
      (check-argument who stream-pair? "a stream that is not empty" stream)
      (force (stream-promise stream)))

    (define (stream-car stream) (force (car (pair-in 'stream-car stream))))

    (define (stream-cdr stream) (cdr (pair-in 'stream-cdr stream)))

    ;; Syntax

    (define-syntax stream-lambda
      (syntax-rules ()
        ((_ formals body0 body ...) (lambda formals (lazily body0 body ...)))))

    (define-syntax define-stream
      (syntax-rules ()
        ((_ (name . formals) body0 body ...) (define name (stream-lambda formals body0 body ...)))))

    (define-syntax stream-let
      (syntax-rules ()
        ((_ tag ((name value) ...) body0 body ...) (let tag ((name value) ...) (lazily body0 body ...)))))

    (define-syntax stream
      (syntax-rules ()
        ((_) stream-null)
        ((_ item more ...) (stream-cons item (stream more ...)))))

    (define-syntax stream-of
      (syntax-rules ()
        ((_ item clause ...) (comprehend item stream-null clause ...))))

    ;; The items that the clauses give, and then the stream `after`.
    (define-syntax comprehend
      (syntax-rules (in is)
        ((_ item after) (stream-cons item after))
        ((_ item after (name in source) clause ...)
         (stream-let loop ((rest source))
           (stream-case 'stream-of rest after
             ((first later) (let ((name (force first))) (comprehend item (loop later) clause ...))))))
        ((_ item after (name is value) clause ...) (let ((name value)) (comprehend item after clause ...)))
        ((_ item after test clause ...) (if test (comprehend item after clause ...) after))))

    (define-syntax stream-match
      (syntax-rules ()
        ((_ source clause ...)
         (let ((subject source))
           (check-stream 'stream-match subject)
           (match-clauses subject clause ...)))))

    (define-syntax match-clauses
      (syntax-rules ()
        ((_ subject) (error 'stream-match "no pattern matches" subject))
        ((_ subject (pattern result) clause ...) (match-clauses subject (pattern #t result) clause ...))
        ((_ subject (pattern fender result) clause ...)
         (let ((otherwise (lambda () (match-clauses subject clause ...))))
           (match-pattern subject pattern () (if fender result (otherwise)) (otherwise))))))

    ;; No item is forced until the shape is known to fit.
    (define-syntax match-pattern
      (syntax-rules (_)
        ((match subject () bindings yes no) (if (stream-null? subject) (let bindings yes) no))
        ((match subject _ bindings yes no) (let bindings yes))
        ((match subject (_ . more) bindings yes no)
         (stream-case 'stream-match subject no ((first rest) (match-pattern rest more bindings yes no))))
        ((match subject (name . more) (binding ...) yes no)
         (stream-case 'stream-match subject no
           ((first rest) (match-pattern rest more (binding ... (name (force first))) yes no))))
        ((match subject name (binding ...) yes no) (let (binding ... (name subject)) yes))))

    ;; Making streams

    (define (list->stream items)
      (check-list 'list->stream items)
      (stream-let loop ((rest items))
        (if (null? rest) stream-null (link (delay (car rest)) (loop (cdr rest))))))

    (define-optional (port->stream) ((port (current-input-port)))
      (check-argument 'port->stream input-port? "an input port" port)
      (stream-let loop ()
        (let ((char (read-char port)))
          (if (eof-object? char) stream-null (link (delay char) (loop))))))

    (define (stream-constant . items)
      (stream-let loop ((rest items))
        (cond ((pair? rest) (link (delay (car rest)) (loop (cdr rest))))
              ((null? items) stream-null)
              (else (loop items)))))

    (define (stream-iterate next first)
      (check-procedure 'stream-iterate next)
      (let loop ((item first))
        (stream-cons item (loop (next item)))))

    (define (check-number who object) (check-argument who number? "a number" object))

    (define-optional (stream-from first) ((step 1))
      (check-number 'stream-from first)
      (check-number 'stream-from step)
      (stream-iterate (lambda (number) (+ number step)) first))

    (define-optional (stream-range first past) ((step (if (< first past) 1 -1)))
      (check-number 'stream-range past)
      (stream-take-while (lambda (number) (if (> step 0) (< number past) (> number past)))
                         (stream-from first step)))

    (define (stream-unfold item-of go-on? next seed)
      (for-each (lambda (f) (check-procedure 'stream-unfold f)) (list item-of go-on? next))
      (stream-let loop ((seed seed))
        (if (go-on? seed) (stream-cons (item-of seed) (loop (next seed))) stream-null)))

    ;; (step seed) gives the next seed, and for each stream a list of items, #f for none, or () to end it.
    (define (stream-unfolds step seed)
      (define-stream (steps seed)
        (let-values (((next . results) (step seed)))
          (link (delay results) (steps next))))
      (define-stream (select index rest)
        (let ((result (list-ref (stream-car rest) index)))
          (cond ((null? result) stream-null)
                (result (stream-append (list->stream result) (select index (stream-cdr rest))))
                (else (select index (stream-cdr rest))))))
      (check-procedure 'stream-unfolds step)
      (let ((all (steps seed)))
        (do ((index (- (length (stream-car all)) 1) (- index 1))
             (streams '() (cons (select index all) streams)))
            ((< index 0) (apply values streams)))))

    ;; Streams from streams

    (define (check-streams who streams)
      (for-each (lambda (stream) (check-stream who stream)) streams))

    (define-stream (append-two who front back)
      (stream-case who front back ((first rest) (link first (append-two who rest back)))))

    (define (stream-append . streams)
      (check-streams 'stream-append streams)
      (let join ((rest streams))
        (cond ((null? rest) stream-null)
              ((null? (cdr rest)) (car rest))
              (else (append-two 'stream-append (car rest) (join (cdr rest)))))))

    (define (stream-concat streams)
      (check-stream 'stream-concat streams)
      (stream-let loop ((streams streams))
        (stream-case 'stream-concat streams stream-null
          ((first rest) (append-two 'stream-concat (force first) (loop rest))))))

    (define (stream-take count stream)
      (check-count 'stream-take count)
      (check-stream 'stream-take stream)
      (stream-let loop ((count count) (stream stream))
        (if (= count 0)
            stream-null
            (stream-case 'stream-take stream stream-null ((first rest) (link first (loop (- count 1) rest)))))))

    (define (stream-drop count stream)
      (check-count 'stream-drop count)
      (check-stream 'stream-drop stream)
      (stream-let loop ((count count) (stream stream))
        (if (and (> count 0) (stream-pair? stream)) (loop (- count 1) (stream-cdr stream)) stream)))

    (define (stream-take-while take? stream)
      (check-procedure 'stream-take-while take?)
      (check-stream 'stream-take-while stream)
      (stream-let loop ((stream stream))
        (stream-case 'stream-take-while stream stream-null
          ((first rest) (if (take? (force first)) (link first (loop rest)) stream-null)))))

    (define (stream-drop-while drop? stream)
      (check-procedure 'stream-drop-while drop?)
      (check-stream 'stream-drop-while stream)
      (stream-let loop ((stream stream))
        (if (and (stream-pair? stream) (drop? (stream-car stream))) (loop (stream-cdr stream)) stream)))

    (define (stream-filter keep? stream)
      (check-procedure 'stream-filter keep?)
      (check-stream 'stream-filter stream)
      (stream-let loop ((stream stream))
        (stream-case 'stream-filter stream stream-null
          ((first rest) (if (keep? (force first)) (link first (loop rest)) (loop rest))))))

    (define (all-pairs? streams)
      (or (null? streams) (and (stream-pair? (car streams)) (all-pairs? (cdr streams)))))

    (define (stream-map f stream . more)
      (check-procedure 'stream-map f)
      (check-streams 'stream-map (cons stream more))
      (stream-let loop ((streams (cons stream more)))
        (if (all-pairs? streams)
            (link (delay (apply f (map stream-car streams))) (loop (map stream-cdr streams)))
            stream-null)))

    (define (stream-zip stream . more)
      (check-streams 'stream-zip (cons stream more))
      (apply stream-map list stream more))

    (define (stream-scan f sum stream)
      (check-procedure 'stream-scan f)
      (check-stream 'stream-scan stream)
      (let loop ((sum sum) (stream stream))
        (stream-cons sum
                     (stream-case 'stream-scan stream stream-null
                       ((first rest) (loop (f sum (force first)) rest))))))

    (define (stream-reverse stream)
      (check-stream 'stream-reverse stream)
      (stream-let loop ((stream stream) (result stream-null))
        (stream-case 'stream-reverse stream result ((first rest) (loop rest (link first result))))))

    ;; Consuming streams

    (define (stream-fold f sum stream)
      (check-procedure 'stream-fold f)
      (let loop ((sum sum) (stream stream))
        (stream-case 'stream-fold stream sum ((first rest) (loop (f sum (force first)) rest)))))

    (define (stream-for-each visit stream . more)
      (check-procedure 'stream-for-each visit)
      (check-streams 'stream-for-each (cons stream more))
      (do ((streams (cons stream more) (map stream-cdr streams)))
          ((not (all-pairs? streams)))
        (apply visit (map stream-car streams))))

    (define stream->list
      (case-lambda
        ((stream)
         (check-stream 'stream->list stream)
         (reverse (stream-fold (lambda (items item) (cons item items)) '() stream)))
        ((count stream)
         (check-count 'stream->list count)
         (check-stream 'stream->list stream)
         (stream->list (stream-take count stream)))))

    (define (stream-length stream)
      (let loop ((count 0) (stream stream))
        (stream-case 'stream-length stream count ((first rest) (loop (+ count 1) rest)))))

    (define (stream-ref stream index)
      (check-count 'stream-ref index)
      (let loop ((stream stream) (left index))
        (stream-case 'stream-ref stream (error 'stream-ref "index out of range:" index)
          ((first rest) (if (= left 0) (force first) (loop rest (- left 1)))))))))
