;; Products and quotients at the edges of words, where long division has to correct its guess of a digit.
(import (scheme base) (scheme write))

(define (show . items) (write items) (newline))

(define word (expt 2 64))
(define (from-words . words) (if (null? words) 0 (+ (car words) (* word (apply from-words (cdr words))))))
(define top (- word 1))
(define half (expt 2 63))
(define magnitudes
  (list 1 3 (expt 2 31) (- (expt 2 62) 1) (expt 2 62) (+ (expt 2 62) 1) half top word (+ word 1)
        (from-words top top) (from-words 0 half) (from-words top half) (from-words 1 0 half) (from-words top top half)
        (from-words 0 0 half (- half 1)) (from-words 3 0 0 half) (from-words 0 (- top 1) 0 half)
        (from-words top top top top top) (expt 10 100) (- (expt 7 300) 1)))
(define numbers (append magnitudes (map - magnitudes)))

;; Sums up (f a b) over all pairs, by addition and by division by a small number.
(define (digest f)
  (let ((sum 0))
    (for-each (lambda (a) (for-each (lambda (b) (set! sum (modulo (+ sum sum sum (f a b)) 1000000007))) numbers))
              (cons 0 numbers))
    sum))
(show (map digest (list * quotient remainder modulo)))
(show (quotient (- (expt 2 62)) -1) (* (- (expt 2 31)) (expt 2 31)) (quotient (- word) 4) (remainder (- word) top))
;; A result that fits in a word is the same as one that never left it.
(show (eqv? (quotient (* word 5) word) 5) (eqv? (quotient (- word) 4) (- 0 (expt 2 61) (expt 2 61))))
(show (* (from-words top top) (from-words top top)) (quotient (from-words 0 0 half (- half 1)) (from-words 1 0 half)))
(let-values (((root rest) (exact-integer-sqrt (expt 10 101)))) (show root rest))
;; A root changes at a square, and the way to it changes at the powers of 2.
(define (is-root-right? n)
  (let-values (((root rest) (exact-integer-sqrt n)))
    (and (= n (+ (* root root) rest)) (<= 0 rest (* 2 root)))))
(define (roots-right-around? root)
  (let ((n (* root root)))
    (equal? (map is-root-right? (list (- n 1) n (+ n 1) (+ n root) (+ n root root))) '(#t #t #t #t #t))))
(show (map (lambda (bits)
             (let ((power (expt 2 bits)))
               (map roots-right-around? (list (- power 1) power (+ power 1) (* 2 power) (quotient (* 10 power) 7)))))
           '(26 27 32 33 63 64 65 127 128 129 200 256 513 1000 4097)))
(show (map number->string '(0 9 10 99 9999999999999999 10000000000000000 -1 -10)))
(show (expt 10 200) (- (expt 7 300)) (+ (expt 10 180) 7))
