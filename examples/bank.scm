;; Everyday R7RS: a record, a macro, a parameter, exceptions, dynamic-wind and exact fractions.
(import (scheme base) (scheme write))

(define-record-type account
  (make-account owner balance)
  account?
  (owner owner)
  (balance balance set-balance!))

(define overdraft (make-parameter 0))

(define (say . items)
  (for-each display items)
  (newline))

(define (change! account amount)
  (let ((new (+ (balance account) amount)))
    (when (< new (- (overdraft)))
      (error "not enough money:" (owner account) new))
    (set-balance! account new)))

;; Puts the balances back unless the body runs to its end.
(define-syntax transaction
  (syntax-rules ()
    ((_ (account ...) body ...)
     (let ((saved (list (balance account) ...)) (done #f))
       (dynamic-wind
        (lambda () #f)
        (lambda () body ... (set! done #t))
        (lambda () (unless done (for-each set-balance! (list account ...) saved))))))))

(define (transfer! from to amount)
  (guard (problem ((error-object? problem)
                   (say (error-object-message problem) " " (error-object-irritants problem))))
    (transaction (from to)
      (change! to amount)
      (change! from (- amount))))
  (say (owner from) " has " (balance from) " and " (owner to) " has " (balance to)))

(define ada (make-account 'ada 100))
(define bob (make-account 'bob 0))

(transfer! ada bob 100/3)
(transfer! ada bob 80)
(parameterize ((overdraft 50))
  (transfer! ada bob 80))
