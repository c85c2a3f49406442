;; Comparing parts of two strings.

;; Defines (name left right argument ... [start1 end1 start2 end2]) by a call of `work` on the
;; extras, the two parts and the arguments.
(define-syntax define-on-parts
  (syntax-rules ()
    ((_ (name argument ...) (work extra ...))
     (define-optional (name left right argument ...)
                      ((start1 0) (end1 (string-size 'name left)) (start2 0) (end2 (string-size 'name right)))
       (%check-range 'name start1 end1 (string-size 'name left))
       (%check-range 'name start2 end2 (string-size 'name right))
       (work extra ... left start1 end1 right start2 end2 argument ...)))))

(define (common-length same? left i right j step most)
  (do ((i i (+ i step))
       (j j (+ j step))
       (count 0 (+ count 1)))
      ((not (and (< count most) (same? (string-ref left i) (string-ref right j)))) count)))

(define (prefix-length same? left start1 end1 right start2 end2)
  (common-length same? left start1 right start2 1 (min (- end1 start1) (- end2 start2))))

(define (suffix-length same? left start1 end1 right start2 end2)
  (common-length same? left (- end1 1) right (- end2 1) -1 (min (- end1 start1) (- end2 start2))))

(define (wholly? measure same? left start1 end1 right start2 end2)
  (= (measure same? left start1 end1 right start2 end2) (- end1 start1)))

(define-on-parts (string-prefix-length) (prefix-length char=?))
(define-on-parts (string-suffix-length) (suffix-length char=?))
(define-on-parts (string-prefix-length-ci) (prefix-length char-ci=?))
(define-on-parts (string-suffix-length-ci) (suffix-length char-ci=?))
(define-on-parts (string-prefix?) (wholly? prefix-length char=?))
(define-on-parts (string-suffix?) (wholly? suffix-length char=?))
(define-on-parts (string-prefix-ci?) (wholly? prefix-length char-ci=?))
(define-on-parts (string-suffix-ci?) (wholly? suffix-length char-ci=?))

;; Calls below, level or above with the first index of `left` at which the two differ.
(define (compare same? less? left start1 end1 right start2 end2 below level above)
  (let* ((count (prefix-length same? left start1 end1 right start2 end2))
         (i (+ start1 count))
         (j (+ start2 count)))
    (cond ((= i end1) (if (= j end2) (level i) (below i)))
          ((and (< j end2) (less? (string-ref left i) (string-ref right j))) (below i))
          (else (above i)))))

(define-on-parts (string-compare below level above) (compare char=? char<?))
(define-on-parts (string-compare-ci below level above) (compare char-ci=? char-ci<?))

;; Whether the order, as -1, 0 or 1, stands in the relation to 0.
(define (ordered? relation same? less? left start1 end1 right start2 end2)
  (relation (compare same? less? left start1 end1 right start2 end2
                     (lambda (index) -1) (lambda (index) 0) (lambda (index) 1))
            0))

(define (differ? a b) (not (= a b)))

(define-on-parts (string=) (ordered? = char=? char<?))
(define-on-parts (string<>) (ordered? differ? char=? char<?))
(define-on-parts (string<) (ordered? < char=? char<?))
(define-on-parts (string>) (ordered? > char=? char<?))
(define-on-parts (string<=) (ordered? <= char=? char<?))
(define-on-parts (string>=) (ordered? >= char=? char<?))
(define-on-parts (string-ci=) (ordered? = char-ci=? char-ci<?))
(define-on-parts (string-ci<>) (ordered? differ? char-ci=? char-ci<?))
(define-on-parts (string-ci<) (ordered? < char-ci=? char-ci<?))
(define-on-parts (string-ci>) (ordered? > char-ci=? char-ci<?))
(define-on-parts (string-ci<=) (ordered? <= char-ci=? char-ci<?))
(define-on-parts (string-ci>=) (ordered? >= char-ci=? char-ci<?))

(define-ranged (string-hash text) ((bound 0)) (string-size text start end)
  (check-count 'string-hash bound)
  (modulo (hash-substring text start end) (if (= bound 0) hash-limit bound)))

(define-ranged (string-hash-ci text) ((bound 0)) (string-size text start end)
  (string-hash (string-foldcase (substring text start end)) bound))
