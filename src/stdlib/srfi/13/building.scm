;; Making strings, and loops over their characters.

(define (string-null? text) (= (string-size 'string-null? text) 0))

(define (reverse-list->string chars)
  (check-list 'reverse-list->string chars)
  (list->string (reverse chars)))

;; The string is made after the last call, so re-entry cannot change one that has been returned.
(define (tabulate char-at start end)
  (do ((index start (+ index 1))
       (chars '() (cons (char-at index) chars)))
      ((= index end) (reverse-list->string chars))))

(define (string-tabulate char-at size)
  (check-count 'string-tabulate size)
  (tabulate char-at 0 size))

(define (unfolded stop? char-of next seed finish)
  (let loop ((seed seed) (chars '()))
    (if (stop? seed)
        (finish seed chars)
        (let ((char (char-of seed)))
          (loop (next seed) (cons char chars))))))

(define-optional (string-unfold stop? char-of next seed) ((base "") (final (lambda (seed) "")))
  (unfolded stop? char-of next seed
            (lambda (seed chars) (string-append base (reverse-list->string chars) (final seed)))))

(define-optional (string-unfold-right stop? char-of next seed) ((base "") (final (lambda (seed) "")))
  (unfolded stop? char-of next seed
            (lambda (seed chars) (string-append (final seed) (list->string chars) base))))

;; Joining

(define (string-concatenate texts)
  (check-list 'string-concatenate texts)
  (apply string-append texts))

(define-optional (string-concatenate-reverse texts)
                 ((final "") (end (string-size 'string-concatenate-reverse final)))
  (check-list 'string-concatenate-reverse texts)
  (string-concatenate (reverse (cons (substring final 0 end) texts))))

(define-optional (string-join texts) ((delimiter " ") (grammar 'infix))
  (define (prefixed texts)
    (if (null? texts) '() (cons delimiter (cons (car texts) (prefixed (cdr texts))))))
  (check-list 'string-join texts)
  (string-concatenate
   (case grammar
     ((prefix) (prefixed texts))
     ((suffix) (if (null? texts) '() (append (cdr (prefixed texts)) (list delimiter))))
     ((infix) (if (null? texts) '() (cdr (prefixed texts))))
     ((strict-infix)
      (check-argument 'string-join pair? "a list that is not empty" texts)
      (cdr (prefixed texts)))
     (else (%wrong-type 'string-join "infix, strict-infix, prefix or suffix" grammar)))))

;; Parts

(define-ranged (substring/shared text) () (string-size text start end)
  (substring text start end))

;; How many characters there are besides `count` of them.
(define (size-without who text count)
  (%check-range who count count (string-size who text))
  (- (string-length text) count))

(define (string-take text count)
  (size-without 'string-take text count)
  (substring text 0 count))

(define (string-drop text count)
  (size-without 'string-drop text count)
  (string-copy text count))

(define (string-take-right text count) (string-copy text (size-without 'string-take-right text count)))

(define (string-drop-right text count) (substring text 0 (size-without 'string-drop-right text count)))

(define-ranged (string-pad text size) ((fill #\space)) (string-size text start end)
  (check-count 'string-pad size)
  (let ((kept (min size (- end start))))
    (string-append (make-string (- size kept) fill) (substring text (- end kept) end))))

(define-ranged (string-pad-right text size) ((fill #\space)) (string-size text start end)
  (check-count 'string-pad-right size)
  (let ((kept (min size (- end start))))
    (string-append (substring text start (+ start kept)) (make-string (- size kept) fill))))

(define-ranged (string-replace text insert from to) () (string-size insert start end)
  (%check-range 'string-replace from to (string-size 'string-replace text))
  (string-append (substring text 0 from) (substring insert start end) (string-copy text to)))

(define-ranged (xsubstring text from) ((to #f)) (string-size text start end)
  (check-argument 'xsubstring exact-integer? "an exact integer" from)
  (let ((to (or to (+ from (- end start)))))
    (unless (and (exact-integer? to) (<= from to))
      (error 'xsubstring "index out of range:" to))
    (when (and (= start end) (< from to))
      (error 'xsubstring "there are no characters to repeat"))
    (tabulate (lambda (index) (string-ref text (+ start (modulo index (- end start))))) from to)))

(define-ranged (string-xcopy! target at text from) ((to #f)) (string-size text start end)
  (string-copy! target at (xsubstring text from to start end)))

(define-ranged (string-reverse text) () (string-size text start end)
  (list->string (string-fold cons '() text start end)))

(define-ranged (string-reverse! text) () (string-size text start end)
  (string-copy! text start (string-reverse text start end)))

;; Loops

(define-ranged (string-fold f sum text) () (string-size text start end)
  (do ((index start (+ index 1))
       (sum sum (f (string-ref text index) sum)))
      ((= index end) sum)))

(define-ranged (string-fold-right f sum text) () (string-size text start end)
  (do ((index (- end 1) (- index 1))
       (sum sum (f (string-ref text index) sum)))
      ((< index start) sum)))

(define-ranged (string-for-each-index visit text) () (string-size text start end)
  (do ((index start (+ index 1)))
      ((= index end))
    (visit index)))

;; Gives a procedure of R7RS, which takes more strings, an optional range in their place.
(define-syntax with-range
  (syntax-rules ()
    ((_ who over-strings)
     (case-lambda
       ((f text) (over-strings f text))
       ((f text next . more)
        (if (string? next)
            (apply over-strings f text next more)
            (let-string-start+end (start end) who text (cons next more)
              (over-strings f (substring text start end)))))))))

(define string-map (with-range 'string-map map-strings))

(define string-for-each (with-range 'string-for-each for-each-of-strings))

(define-ranged (string-map! f text) () (string-size text start end)
  (string-copy! text start (map-strings f (substring text start end))))

;; Case. A new string gets the full mappings of R7RS; in place, each character becomes one other.

(define-ranged (string-upcase text) () (string-size text start end)
  (upcase (substring text start end)))

(define-ranged (string-downcase text) () (string-size text start end)
  (downcase (substring text start end)))

(define-ranged (string-upcase! text) () (string-size text start end)
  (string-map! char-upcase text start end))

(define-ranged (string-downcase! text) () (string-size text start end)
  (string-map! char-downcase text start end))

(define (cased? char)
  (or (char-lower-case? char) (char-upper-case? char) (not (char=? char (char-downcase char)))))

;; Title case is upper case, but for four Latin digraphs, and for Georgian, which has none.
(define (char-titlecase char)
  (let ((code (char->integer char)))
    (cond ((<= #x1C4 code #x1CC) (integer->char (+ #x1C5 (* 3 (quotient (- code #x1C4) 3)))))
          ((<= #x1F1 code #x1F3) #\x1F2)
          ((<= #x10D0 code #x10FF) char)
          (else (char-upcase char)))))

(define-ranged (string-titlecase text) () (string-size text start end)
  (tabulate (lambda (index)
              (if (and (> index start) (cased? (string-ref text (- index 1))))
                  (char-downcase (string-ref text index))
                  (char-titlecase (string-ref text index))))
            start end))

(define-ranged (string-titlecase! text) () (string-size text start end)
  (string-copy! text start (string-titlecase text start end)))
