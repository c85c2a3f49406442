;; Searching for characters, and for other strings.

(define (predicate-of who criterion)
  (cond ((procedure? criterion) criterion)
        ((char? criterion) (lambda (char) (char=? char criterion)))
        ((char-set? criterion) (lambda (char) (char-set-contains? criterion char)))
        (else (%wrong-type who "a character, a char-set or a procedure" criterion))))

;; The first index from `from` to just before `to` where meeting the criterion is as wanted, or #f.
(define (scan who text criterion wanted? from to step)
  (let ((meets? (predicate-of who criterion)))
    (let loop ((index from))
      (cond ((= index to) #f)
            ((if (meets? (string-ref text index)) wanted? (not wanted?)) index)
            (else (loop (+ index step)))))))

(define (scan-left who text criterion wanted? start end)
  (scan who text criterion wanted? start end 1))

(define (scan-right who text criterion wanted? start end)
  (scan who text criterion wanted? (- end 1) (- start 1) -1))

(define-ranged (string-index text criterion) () (string-size text start end)
  (scan-left 'string-index text criterion #t start end))

(define-ranged (string-index-right text criterion) () (string-size text start end)
  (scan-right 'string-index-right text criterion #t start end))

(define-ranged (string-skip text criterion) () (string-size text start end)
  (scan-left 'string-skip text criterion #f start end))

(define-ranged (string-skip-right text criterion) () (string-size text start end)
  (scan-right 'string-skip-right text criterion #f start end))

;; The call on the last character is a tail call.
(define-syntax quantify
  (syntax-rules ()
    ((_ who connective criterion text start end)
     (let ((test (predicate-of who criterion)))
       (let loop ((index start))
         (cond ((= index end) (connective))
               ((= index (- end 1)) (test (string-ref text index)))
               (else (connective (test (string-ref text index)) (loop (+ index 1))))))))))

(define-ranged (string-any criterion text) () (string-size text start end)
  (quantify 'string-any or criterion text start end))

(define-ranged (string-every criterion text) () (string-size text start end)
  (quantify 'string-every and criterion text start end))

(define-ranged (string-count text criterion) () (string-size text start end)
  (let ((counts? (predicate-of 'string-count criterion)))
    (string-fold (lambda (char total) (if (counts? char) (+ total 1) total)) 0 text start end)))

(define (keep keep? text start end)
  (reverse-list->string
   (string-fold (lambda (char kept) (if (keep? char) (cons char kept) kept)) '() text start end)))

(define-ranged (string-filter criterion text) () (string-size text start end)
  (keep (predicate-of 'string-filter criterion) text start end))

(define-ranged (string-delete criterion text) () (string-size text start end)
  (let ((drop? (predicate-of 'string-delete criterion)))
    (keep (lambda (char) (not (drop? char))) text start end)))

(define (trimmed-start who text criterion start end)
  (or (scan-left who text criterion #f start end) end))

(define (trimmed-end who text criterion start end)
  (let ((last (scan-right who text criterion #f start end)))
    (if last (+ last 1) start)))

(define-ranged (string-trim text) ((criterion char-whitespace?)) (string-size text start end)
  (substring text (trimmed-start 'string-trim text criterion start end) end))

(define-ranged (string-trim-right text) ((criterion char-whitespace?)) (string-size text start end)
  (substring text start (trimmed-end 'string-trim-right text criterion start end)))

(define-ranged (string-trim-both text) ((criterion char-whitespace?)) (string-size text start end)
  (let ((start (trimmed-start 'string-trim-both text criterion start end)))
    (substring text start (trimmed-end 'string-trim-both text criterion start end))))

(define-ranged (string-tokenize text) ((criterion char-set:graphic)) (string-size text start end)
  (let tokens ((from start))
    (let ((first (scan-left 'string-tokenize text criterion #t from end)))
      (if first
          (let ((after (trimmed-start 'string-tokenize text criterion first end)))
            (cons (substring text first after) (tokens after)))
          '()))))

;; Knuth, Morris and Pratt's search, which takes linear time. Its state is how many characters of
;; the pattern have matched.

(define (kmp-step pattern restarts char matched same? offset)
  (cond ((< matched 0) 0)
        ((same? char (string-ref pattern (+ offset matched))) (+ matched 1))
        (else (kmp-step pattern restarts char (vector-ref restarts matched) same? offset))))

;; The restart for a state is the state after searching the pattern itself, from its second character.
(define-ranged (make-kmp-restart-vector pattern) ((same? char=?)) (string-size pattern start end)
  (let ((restarts (make-vector (- end start) -1)))
    (let loop ((index 1) (matched 0))
      (cond ((>= index (- end start)) restarts)
            (else
             (vector-set! restarts index matched)
             (loop (+ index 1)
                   (kmp-step pattern restarts (string-ref pattern (+ start index)) matched same? start)))))))

(define-ranged (string-kmp-partial-search pattern restarts text matched) ((same? char=?) (offset 0))
               (string-size text start end)
  (let loop ((index start) (matched matched))
    (cond ((= matched (vector-length restarts)) (- index))
          ((= index end) matched)
          (else (loop (+ index 1) (kmp-step pattern restarts (string-ref text index) matched same? offset))))))

(define (contains same? text start1 end1 pattern start2 end2)
  (if (= start2 end2)
      start1
      (let ((result (string-kmp-partial-search pattern (make-kmp-restart-vector pattern same? start2 end2)
                                               text 0 same? start2 start1 end1)))
        (and (< result 0) (- (- result) (- end2 start2))))))

(define-on-parts (string-contains) (contains char=?))
(define-on-parts (string-contains-ci) (contains char-ci=?))
