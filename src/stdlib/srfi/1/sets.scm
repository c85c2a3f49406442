;; Lists as sets. The first argument of same? always comes from the earlier list.

(define (flipped same?) (lambda (left right) (same? right left)))

(define (adjoin same? set item)
  (if (member item set (flipped same?)) set (cons item set)))

(define (subset? same? small large)
  (or (eq? small large) (every (lambda (item) (and (member item large same?) #t)) small)))

(define (in-any? same? sets)
  (lambda (item) (any (lambda (set) (member item set same?)) sets)))

(define (lset<= same? . sets)
  (neighbours-all? (lambda (left right) (subset? same? left right)) sets))

(define (lset= same? . sets)
  (neighbours-all? (lambda (left right)
                     (and (subset? same? left right) (subset? (flipped same?) right left)))
                   sets))

(define (adjoin-all same? set items)
  (fold (lambda (item set) (adjoin same? set item)) set items))

(define (lset-adjoin same? set . items) (adjoin-all same? set items))

(define (lset-union same? . sets)
  (reduce (lambda (set union)
            (if (or (null? union) (eq? set union)) set (adjoin-all same? union set)))
          '()
          sets))

(define (lset-intersection same? set . others)
  (keep 'lset-intersection
        (lambda (item) (every (lambda (other) (member item other same?)) others))
        set))

(define (lset-difference same? set . others)
  (keep 'lset-difference (negation (in-any? same? others)) set))

(define (lset-diff+intersection same? set . others)
  (partition (negation (in-any? same? others)) set))

(define (lset-xor same? . sets)
  (reduce (lambda (set sum)
            (append-reverse (lset-difference same? sum set)
                            (lset-difference (flipped same?) set sum)))
          '()
          sets))
