;; Counts made-up words, and remembers the lengths of Collatz chains: hash tables. Input: words.
(import (scheme base) (scheme read) (scheme write) (rnrs hashtables) (rnrs sorting))

(define seed 7)
(define (roll n)
  (set! seed (modulo (+ (* seed 48271) 11) 2147483647))
  (modulo seed n))

(define syllables (vector "ka" "lo" "mi" "nu" "pe" "ra" "si" "to" "vu" "ze" "bra" "sto"))

(define (word)
  (let loop ((parts (+ 1 (roll 4))) (text ""))
    (if (= parts 0) text (loop (- parts 1) (string-append text (vector-ref syllables (roll 12)))))))

(define (commonest words)
  (let ((counts (make-hashtable string-hash string=?)))
    (do ((i 0 (+ i 1))) ((= i words))
      (hashtable-update! counts (word) (lambda (n) (+ n 1)) 0))
    (let* ((entries (map (lambda (key) (cons key (hashtable-ref counts key 0)))
                         (vector->list (hashtable-keys counts))))
           (before? (lambda (a b) (or (> (cdr a) (cdr b)) (and (= (cdr a) (cdr b)) (string<? (car a) (car b)))))))
      (list (hashtable-size counts) (car (list-sort before? entries))))))

(define lengths (make-eqv-hashtable))
(define (chain n)
  (cond ((= n 1) 1)
        ((hashtable-ref lengths n #f))
        (else (let ((steps (+ 1 (chain (if (even? n) (quotient n 2) (+ 1 (* 3 n)))))))
                (hashtable-set! lengths n steps)
                steps))))

(let ((words (read)))
  (write (commonest words))
  (write (do ((n 1 (+ n 1)) (longest 0 (max longest (chain n)))) ((> n (quotient words 10)) longest)))
  (newline))
