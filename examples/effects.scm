;; Effect handlers on tagged prompts. To perform an effect is to abort to its prompt with a request;
;; the handler gets the request and the rest of the computation, and decides how that goes on.
(import (scheme base) (scheme write) (brack prompts))

;; State. The handler passes the present value from each request to the next, so nothing is assigned.
(define state (make-prompt-tag 'state))
(define (get) (abort-to-prompt state (lambda (value) value)))
(define (put! new) (abort-to-prompt state (lambda (value) new)))

(define (with-state value thunk)
  (call-with-prompt state
    thunk
    (lambda (resume update)
      (let ((next (update value)))
        (with-state next (lambda () (resume next)))))))

;; Threads. The handler keeps a queue of the thunks that are ready to run.
(define threads (make-prompt-tag 'threads))
(define (fork thunk) (abort-to-prompt threads (list thunk)))
(define (yield) (abort-to-prompt threads '()))

(define (schedule ready)
  (unless (null? ready)
    (schedule (append (cdr ready)
                      (call-with-prompt threads
                        (lambda () ((car ready)) '())
                        (lambda (resume new) (append new (list resume))))))))

(define (worker name turns)
  (lambda ()
    (do ((turn 0 (+ turn 1))) ((= turn turns))
      (put! (+ (get) 1))
      (for-each display (list name " counts " (get) "\n"))
      (yield))))

;; The order of the handlers decides what is shared. Ann and Bob count together, and Cy alone.
(with-state 0
  (lambda ()
    (schedule (list (lambda ()
                      (fork (worker "Ann" 3))
                      (fork (worker "Bob" 2))
                      (with-state 100 (worker "Cy" 2)))))
    (for-each display (list "shared total " (get) "\n"))))
