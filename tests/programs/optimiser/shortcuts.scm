;; What -O, the runtime and the library each do in a quicker way than the general one.
(import (scheme base) (scheme char) (scheme write) (srfi 69))

(define (show . items) (write items) (newline))
(define-syntax failure
  (syntax-rules () ((_ expression) (guard (fault (#t 'failed)) expression))))

;; Each evaluation of a record definition makes a type of its own.
(define (new-type)
  (define-record-type cell (make-cell item) cell? (item cell-item set-cell-item!))
  (vector make-cell cell? cell-item set-cell-item!))
(define types (list (new-type) (new-type)))
(define cell ((vector-ref (car types) 0) 1))
(for-each (lambda (type)
            (show ((vector-ref type 1) cell)
                  ((vector-ref type 1) 5)
                  (failure (begin ((vector-ref type 3) cell 2) 'set))
                  (failure ((vector-ref type 2) cell))))
          types)

;; Several values, where they are taken apart and where they meet the runtime.
(define (partition items)
  (if (null? items)
      (values '() '() 0)
      (let-values (((odd even count) (partition (cdr items))))
        (if (odd? (car items))
            (values (cons (car items) odd) even (+ count 1))
            (values odd (cons (car items) even) (+ count 1))))))
(show (call-with-values (lambda () (partition '(1 2 3 4 5))) list))
(define (some n) (cond ((> n 5) (some (- n 5))) ((= n 1) 'one) (else (values n n))))
(show (let-values (((a b) (some 7))) (+ a b)) (failure (let-values (((a b) (some 6))) a)))

;; A case on a value of any type.
(define (kind x)
  (case x ((if) 'form) ((#\a #\x0) 'letter) ((0 -1) 'small) ((let do) 'binder) (else 'other)))
(show (map kind (list 'if 'do #\a #\x0 0 -1 97 "if" '(if) (string->symbol "new") (string->symbol "let"))))
(show (map (lambda (a b) (eq? (odd? a) (odd? b))) '(1 1 2 2) '(1 2 1 2)))

;; Strings, with characters beyond ASCII at each place.
(define words (list "" "a" "ab" "b" "aλ" "aμ" "λa" (string #\λ) (string-append "a" "λ")))
(define (places holds?)
  (map (lambda (a) (apply + (map (lambda (b) (if (holds? a b) 1 0)) words))) words))
(show (places string=?) (places equal?) (places string<?))
(let ((text (string-copy "aλ")))
  (string-set! text 1 #\b)
  (show (string=? text "ab") (string=? "ab" text) (string<? "ab" text)))
(show (map string->number '("" "0" "007" "999999999999999999" "9999999999999999999" "12a" "1/2" "+1" "x")))
(show (map (lambda (code) (failure (char->integer (integer->char code)))) '(-1 0 55295 55296 57344 1114112)))
(show (apply + '(1 2 1/2)) (apply max '(1 3 2)) (apply min '(2 1 3)) (failure (list->vector '(1 . 2))))

;; Square roots on either side of each square and of each power at which the method changes.
(define (is-root? n)
  (let-values (((root rest) (exact-integer-sqrt n)))
    (and (= n (+ (* root root) rest)) (<= 0 rest (* 2 root)))))
(show (do ((bits 0 (+ bits 1))
           (right #t (and right
                          (let ((power (expt 2 bits)) (square (expt 9 (quotient bits 3))))
                            (and (is-root? (- power 1)) (is-root? power) (is-root? (- square 1)) (is-root? square))))))
          ((= bits 270) right)))

;; Keys that a table compares by itself, among others.
(define table (make-hash-table))
(define keys (list 7 -7 (expt 10 30) 'seven (string->symbol "fresh") "seven" '(7) #\7))
(for-each (lambda (key) (hash-table-set! table key key)) keys)
(show (map (lambda (key) (hash-table-ref/default table key #f))
           (list -7 7 (expt 10 30) (string->symbol "fresh") 'seven (string-copy "seven") (list 7) 8 'eight))
      (hash-table-size table))
