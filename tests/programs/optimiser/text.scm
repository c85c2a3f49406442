;; The quick paths of ports, strings and bits, and the cases beside them.
(import (scheme base) (scheme char) (scheme write) (rnrs arithmetic bitwise))

(define (show . items) (write items) (newline))
(define (fails? thunk) (guard (e (#t #t)) (thunk) #f))

(define out (open-output-string))
(for-each (lambda (text) (write-string text out) (write-char #\x3bb out) (write-char #\- out))
          (list "" "plain" "\x3b1;b" (make-string 70 #\z)))
(define written (get-output-string out))
(close-port out)
(show (string-length written) (map char->integer (string->list (substring written 6 13)))
      (fails? (lambda () (write-string "a" out))) (fails? (lambda () (write-char #\a out))))

(define in (open-input-string "a\x3bb;"))
(let* ((a (peek-char in)) (b (read-char in)) (c (peek-char in)) (d (read-char in)) (end (peek-char in)))
  (show (map char->integer (list a b c d)) (eof-object? end) (eof-object? (read-char in))))

(show (substring "abc" 0 0) (substring "abc" 3 3) (substring "abcdefghijklmnopqrstuvwxyz" 1 25)
      (map (lambda (range) (fails? (lambda () (apply substring "abc" range)))) '((-1 2) (2 1) (0 4) (a 1))))
(show (string-upcase "@AZ[`az{") (string-downcase "@AZ[`az{"))

(define bytes (bytevector 1 2 3 4 5 6 7 8 9 10 11 12 13 14 15 16))
(bytevector-copy! bytes 2 bytes 0 14)
(bytevector-copy! bytes 0 bytes 1 15)
(show (map (lambda (i) (bytevector-u8-ref bytes i)) '(0 1 2 13 14 15)) (bytevector-u8-ref (make-bytevector 9 0) 8))

(show (map (lambda (n) (bitwise-and n 255)) (list 0 256 511 -1 -256 (- (expt 2 70) 2)))
      (map (lambda (n) (bitwise-and 0 n)) '(5 -5)) (bitwise-arithmetic-shift-right -5 1))
