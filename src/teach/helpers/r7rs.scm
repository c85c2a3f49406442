;; The procedures of R7RS that Guile or Chez Scheme lacks, or has with other arguments.
;; A name that starts with r6: is that of R6RS, and is imported as it is needed.

;; The optional argument at this position.
(define (optional arguments position default)
  (if (< position (length arguments)) (list-ref arguments position) default))

(define (string-copy text . range)
  (substring (r6:string-copy text) (optional range 0 0) (optional range 1 (string-length text))))

(define (string-copy! to at . from)
  (let ((part (apply string-copy from)))
    (do ((i 0 (+ i 1))) ((= i (string-length part))) (string-set! to (+ at i) (string-ref part i)))))

(define (string-fill! text fill . range)
  (string-copy! text (optional range 0 0) (make-string (string-length (apply string-copy text range)) fill)))

(define (digit-value c)
  (and (char<=? #\0 c #\9) (- (char->integer c) 48)))

(define (bytevector-copy bytes . range)
  (let* ((start (optional range 0 0))
         (part (make-bytevector (- (optional range 1 (bytevector-length bytes)) start))))
    (r6:bytevector-copy! bytes start part 0 (bytevector-length part))
    part))

(define (bytevector-copy! to at . from)
  (let ((part (apply bytevector-copy from)))
    (r6:bytevector-copy! part 0 to at (bytevector-length part))))

(define (bytevector-append . all)
  (u8-list->bytevector (apply append (map r6:bytevector->u8-list all))))

(define (string->utf8 . part) (r6:string->utf8 (apply string-copy part)))

(define (utf8->string . part) (r6:utf8->string (apply bytevector-copy part)))

(define (write-string text . more)
  (display (apply string-copy text (if (pair? more) (cdr more) '())) (optional more 0 (current-output-port))))

(define (flush-output-port . port) (r6:flush-output-port (optional port 0 (current-output-port))))

(define (read-line . port) (r6:get-line (optional port 0 (current-input-port))))

(define (read-string count . port) (r6:get-string-n (optional port 0 (current-input-port)) count))

(define (open-input-bytevector bytes) (r6:open-bytevector-input-port bytes))

(define (read-u8 port) (r6:get-u8 port))

(define (peek-u8 port) (r6:lookahead-u8 port))

(define (read-bytevector count port) (r6:get-bytevector-n port count))

(define write-simple write)
