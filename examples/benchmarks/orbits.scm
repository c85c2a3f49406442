;; Five bodies under gravity: floating point in vectors. Input: steps.
(import (scheme base) (scheme read) (scheme write) (scheme inexact))

;; A body is #(x y vx vy mass).
(define (planet radius mass)
  (vector radius 0.0 0.0 (/ 1.0 (sqrt radius)) mass))

(define (add! body field amount)
  (vector-set! body field (+ (vector-ref body field) amount)))

(define (attract! a b dt)
  (let* ((dx (- (vector-ref b 0) (vector-ref a 0)))
         (dy (- (vector-ref b 1) (vector-ref a 1)))
         (squared (+ (* dx dx) (* dy dy)))
         (strength (/ dt (* squared (sqrt squared))))
         (on-a (* strength (vector-ref b 4)))
         (on-b (* strength (vector-ref a 4))))
    (add! a 2 (* dx on-a))
    (add! a 3 (* dy on-a))
    (add! b 2 (- (* dx on-b)))
    (add! b 3 (- (* dy on-b)))))

(define (step! bodies dt)
  (unless (null? bodies)
    (let ((body (car bodies)))
      (for-each (lambda (other) (attract! body other dt)) (cdr bodies))
      (add! body 0 (* dt (vector-ref body 2)))
      (add! body 1 (* dt (vector-ref body 3)))
      (step! (cdr bodies) dt))))

(define bodies
  (list (vector 0.0 0.0 0.0 0.0 1.0) (planet 1.0 1e-6) (planet 2.0 1e-5) (planet 5.0 1e-3) (planet 9.0 1e-4)))

(do ((steps (read) (- steps 1))) ((= steps 0)) (step! bodies 0.01))
(write (map (lambda (body) (exact (round (* 1e6 (vector-ref body 0))))) bodies))
(newline)
