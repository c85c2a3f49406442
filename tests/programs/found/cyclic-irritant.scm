;; The report shows a cycle with labels, although the program never writes the object.
(define knot (vector 0))
(vector-set! knot 0 knot)
(knot)
