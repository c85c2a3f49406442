;; SRFI 27: random numbers, from L'Ecuyer's combined generator MRG32k3a. Its products have at most
;; 53 bits, so it needs no bignum, and it gives the same numbers on every back end.
(define-library (srfi 27)
  (import (brack primitives) (brack syntax) (brack arguments) (brack lists) (brack vectors))
  (export random-integer random-real default-random-source make-random-source random-source?
          random-source-state-ref random-source-state-set! random-source-randomize!
          random-source-pseudo-randomize! random-source-make-integers random-source-make-reals)
  (begin
    ;; The state is the last three terms, oldest first, of each of two recurrences.
    (define-record-type random-source
      (source-of state)
      random-source?
      (state source-state))

    (define first-modulus 4294967087)
    (define second-modulus 4294944443)

    (define (modulus-at index) (if (< index 3) first-modulus second-modulus))

    (define (make-random-source)
      (source-of (vector 2718281828 459045235 3602874713 3141592653 589793238 462643383)))

    (define default-random-source (make-random-source))

    (define (state-of who source)
      (check-argument who random-source? "a random source" source)
      (source-state source))

    (define (push-term! state start term)
      (vector-set! state start (vector-ref state (+ start 1)))
      (vector-set! state (+ start 1) (vector-ref state (+ start 2)))
      (vector-set! state (+ start 2) term))

    ;; A natural number below the first modulus.
    (define (draw! state)
      (let ((x (modulo (- (* 1403580 (vector-ref state 1)) (* 810728 (vector-ref state 0)))
                       first-modulus))
            (y (modulo (- (* 527612 (vector-ref state 5)) (* 1370589 (vector-ref state 3)))
                       second-modulus)))
        (push-term! state 0 x)
        (push-term! state 3 y)
        (modulo (- x y) first-modulus)))

    ;; Draws digits until they span the limit, and begins again if they fall in the last part of
    ;; the span, which is too short to be fair.
    (define (draw-below! state limit)
      (let more ((number (draw! state)) (span first-modulus))
        (cond ((< span limit) (more (+ (* number first-modulus) (draw! state)) (* span first-modulus)))
              ((< number (- span (modulo span limit))) (modulo number limit))
              (else (draw-below! state limit)))))

    (define (draw-integer! state limit)
      (if (and (exact-integer? limit) (> limit 0))
          (draw-below! state limit)
          (%wrong-type 'random-integer "a positive exact integer" limit)))

    ;; An odd multiple of 2 to the power -53.
    (define (draw-real! state)
      (let* ((high (draw-below! state 67108864))
             (low (draw-below! state 67108864)))
        (/ (inexact (+ (* high 134217728) (* low 2) 1)) 9007199254740992.0)))

    (define (random-integer limit) (draw-integer! (source-state default-random-source) limit))

    (define (random-real) (draw-real! (source-state default-random-source)))

    (define (random-source-make-integers source)
      (let ((state (state-of 'random-source-make-integers source)))
        (lambda (limit) (draw-integer! state limit))))

    (define random-source-make-reals
      (case-lambda
        ((source)
         (let ((state (state-of 'random-source-make-reals source)))
           (lambda () (draw-real! state))))
        ((source unit)
         (unless (and (real? unit) (< 0 unit 1))
           (%wrong-type 'random-source-make-reals "a number between 0 and 1" unit))
         (let ((state (state-of 'random-source-make-reals source))
               (steps (ceiling (/ (exact unit)))))
           (lambda ()
             (let again ()
               (let* ((fraction (/ (+ 1 (draw-below! state (- steps 1))) steps))
                      (result (if (exact? unit) fraction (inexact fraction))))
                 (if (< result 1) result (again)))))))))

    ;; States

    (define (random-source-state-ref source)
      (cons 'mrg32k3a (vector->list (state-of 'random-source-state-ref source))))

    ;; A recurrence whose three terms are 0 would stay there.
    (define (state? object)
      (and (list? object)
           (= (length object) 7)
           (eq? (car object) 'mrg32k3a)
           (let check ((rest (cdr object)) (index 0) (sum 0))
             (or (null? rest)
                 (and (exact-integer? (car rest))
                      (< -1 (car rest) (modulus-at index))
                      (if (= (modulo index 3) 2)
                          (and (> (+ sum (car rest)) 0) (check (cdr rest) (+ index 1) 0))
                          (check (cdr rest) (+ index 1) (+ sum (car rest)))))))))

    (define (random-source-state-set! source state)
      (check-argument 'random-source-state-set! state? "the state of a random source" state)
      (vector-copy! (state-of 'random-source-state-set! source) 0 (list->vector (cdr state))))

    ;; Squaring modulo a prime spreads seeds that are close together over the whole period.
    (define (seed! state seed)
      (define (stir x) (modulo (+ (square (+ x seed)) 12345678910111213) 618970019642690137449562111))
      (do ((index 0 (+ index 1))
           (x (stir (stir (stir 1))) (stir x)))
          ((= index 6))
        (vector-set! state index (+ 1 (modulo x (- (modulus-at index) 1))))))

    (define (random-source-randomize! source)
      (let ((state (state-of 'random-source-randomize! source)))
        (seed! state (+ (* (current-jiffy) first-modulus) (draw! state)))))

    (define (random-source-pseudo-randomize! source i j)
      (check-count 'random-source-pseudo-randomize! i)
      (check-count 'random-source-pseudo-randomize! j)
      (seed! (state-of 'random-source-pseudo-randomize! source) (+ (square (+ i j)) i)))))
