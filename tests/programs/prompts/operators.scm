;; Prompts, shift and reset, and escapes. The expected output is Guile's, with (ice-9 control).
(import (scheme base) (scheme write) (brack prompts))

(define (show . values) (write values) (newline))
(define tag (make-prompt-tag))
(define other (make-prompt-tag 'other))
(define (suspend thunk) (call-with-prompt tag thunk (lambda (k . ignored) k)))

(show (reset 1) (+ 1 (reset (* 2 (shift k 5)))) (+ 1 (reset (* 2 (shift k (k (k 5)))))))
(show (reset (let* ((x (shift k (append (k 1) (k 2)))) (y (shift k (append (k 'a) (k 'b))))) (list (list x y)))))
;; The body of a shift, and its continuation, each have a reset around them.
(show (reset (cons 'a (reset (cons 'b (shift f (shift g '())))))))
(show (reset (let ((y (shift f (cons 'a (f '()))))) (shift g y))))
(show (call-with-values (lambda () (reset (call-with-values (lambda () (shift k (k 1 2))) values))) list))

;; An abort passes other prompts, and its continuation holds them, but not its own.
(show (call-with-prompt tag (lambda () (+ 1 (abort-to-prompt tag 2 3))) (lambda (k a b) (list (k a) (k b)))))
(define inner
  (suspend (lambda ()
             (list 'in (call-with-prompt other
                         (lambda () (list 'lost ((abort-to-prompt tag))))
                         (lambda (k v) (list 'other v)))))))
(show (inner (lambda () 1)) (inner (lambda () (abort-to-prompt other 2))))
(show (call-with-prompt tag (lambda () (list 'lost (inner (lambda () (abort-to-prompt tag 3))))) (lambda (k v) v)))
(show (call-with-prompt (default-prompt-tag) (lambda () (+ 1 (shift k (k 1)))) (lambda (k f) (list (f k)))))
(show (guard (e (#t 'no-prompt)) (abort-to-prompt tag)))

;; Winding
(define trail '())
(define (note x) (set! trail (cons x trail)))
(define (noted) (let ((all (reverse trail))) (set! trail '()) all))
(define (winding name thunk) (dynamic-wind (lambda () (note (list 'in name))) thunk (lambda () (note (list 'out name)))))
(define wound
  (winding 'first (lambda () (suspend (lambda () (winding 'a (lambda () (winding 'b (lambda () ((abort-to-prompt tag)))))))))))
(show (noted))
(winding 'second (lambda () (wound (lambda () (note 'body))) (note 'between)))
(show (noted))
(call/cc (lambda (out) (winding 'third (lambda () (wound (lambda () (wound (lambda () (out #f)))))))))
(show (noted))

;; call/cc takes the prompts with it.
(show (let ((again #f) (results '()))
        (let ((result (reset (* 2 (begin (call/cc (lambda (k) (set! again k))) (shift k (k (length results))))))))
          (set! results (cons result results))
          (if (< (length results) 3) (again #f) results))))

;; Parameters that are bound inside the prompt are captured, and the others are the caller's.
(define p (make-parameter 'p0))
(define q (make-parameter 'q0))
(define bound
  (parameterize ((q 'q1))
    (suspend (lambda () (parameterize ((p 'p1)) (let ((v ((abort-to-prompt tag)))) (list v (p) (q))))))))
(show (p) (bound p) (parameterize ((p 'p2) (q 'q2)) (list (bound q) (p))))
;; This line is as in Racket. Guile loses the inner binding when a continuation is composed inside itself.
(show (bound (lambda () (bound p))) (p))

;; So are handlers.
(define (handling name thunk) (with-exception-handler (lambda (e) (list name e)) thunk))
(define (passing name thunk) (with-exception-handler (lambda (e) (raise-continuable (list name e))) thunk))
(define handled
  (handling 'old (lambda ()
                   (suspend (lambda ()
                              (let ((v (passing 'own (lambda () (raise-continuable (abort-to-prompt tag))))))
                                (list v (raise-continuable 'after))))))))
(show (handling 'new (lambda () (handled 1))))
(show (handling 'a (lambda () (reset (list (passing 'b (lambda () (list (reset (list (reset (raise-continuable 0))))))))))))
(show (handling 'outside (lambda ()
                           (call-with-prompt tag
                             (lambda () (handling 'inside (lambda () (abort-to-prompt tag))))
                             (lambda (k) (raise-continuable 'from-handler))))))
(show (guard (e (#t 'secondary)) (handling 'returns (lambda () (list (reset (raise 'first)))))))
(show (call-with-prompt tag
        (lambda () (with-exception-handler (lambda (e) (abort-to-prompt tag e)) (lambda () (+ 1 (raise-continuable 10)))))
        (lambda (k e) (list (k e) (k (* e e))))))

;; A guard and an escape work where their continuation is composed.
(define guarded
  (winding 'first (lambda ()
                    (suspend (lambda ()
                               (list (guard (e ((symbol? e) (list 'caught e)))
                                       (let/ec out (winding 'a (lambda () ((abort-to-prompt tag) out)))))))))))
(noted)
(show (winding 'second (lambda () (list (guarded (lambda (out) (raise 'oops))) (guarded (lambda (out) (reset (out 1))))))))
(show (noted))
(show (guard (e ((number? e) (list 'outer e))) (guarded (lambda (out) (raise 7)))))
(show (guard (e (#t 'failed)) (guarded (lambda (out) (reset (car out))))))
(show (call/ec (lambda (k) (+ 1 (k 2)))) (call-with-escape-continuation (lambda (k) 3))
      (call-with-values (lambda () (let/ec k (k 1 2))) list))
