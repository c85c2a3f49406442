;; call/cc escapes, and re-enters any number of times, also into the inits of letrec and letrec*.
(define (show value) (write value) (newline))

(show (+ (call/cc (lambda (a) (+ (a 1) 2))) 3))
(show (+ (call/cc (lambda (a) 1)) 3))
(show ((call/cc call/cc) (lambda (x) 'self)))
(show (let ((capture call/cc)) (capture (lambda (k) (apply k '(5))))))

;; The operands to the left keep their values; those to the right are evaluated again.
(show (let ((k #f) (turn 0) (seen '()))
        (let ((items (list turn (call/cc (lambda (c) (set! k c) 'first)) turn)))
          (set! seen (cons items seen))
          (set! turn (+ turn 1))
          (if (< turn 4) (k (* turn 10)) (reverse seen)))))

;; Re-entry makes new bindings for a lambda's parameters.
(show (let ((k #f) (getters '()))
        ((lambda (x) (set! getters (cons (lambda () (set! x (+ x 1)) x) getters)))
         (call/cc (lambda (c) (set! k c) 10)))
        (if (null? (cdr getters)) (k 20) (map (lambda (get) (get)) getters))))

;; letrec assigns all its variables after its last init, and so again after a re-entry.
(show (let ((k #f) (again #t))
        (letrec ((a 1) (b (call/cc (lambda (c) (set! k c) 2))))
          (if again
              (begin (set! again #f) (set! a 100) (k 3))
              (list a b)))))

;; letrec* assigns each as it comes, so re-entering the second leaves the first alone.
(show (let ((k #f) (again #t))
        (letrec* ((a 1) (b (call/cc (lambda (c) (set! k c) 2))) (c 4))
          (if again
              (begin (set! again #f) (set! a 100) (set! c 400) (k 3))
              (list a b c)))))

;; Re-entry assigns to the same location, which an earlier closure sees.
(show (let ((k #f) (earlier #f))
        (letrec ((x (call/cc (lambda (c) (set! k c) 'one))))
          (if earlier (earlier) (begin (set! earlier (lambda () x)) (k 'two))))))

(let ((count 0))
  (let ((k (call/cc (lambda (c) c))))
    (set! count (+ count 1))
    (if (< count 10000) (k k) count)))
