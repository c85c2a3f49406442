;; Simulates a clinic with three doctors: records, a leftist heap of events and a queue. Input: patients.
(import (scheme base) (scheme read) (scheme write))

(define-record-type patient (make-patient id arrived need) patient?
  (id patient-id) (arrived patient-arrived) (need patient-need))
(define-record-type doctor (make-doctor name busy? seen) doctor?
  (name doctor-name) (busy? doctor-busy? set-doctor-busy!) (seen doctor-seen set-doctor-seen!))
(define-record-type event (make-event time kind who) event?
  (time event-time) (kind event-kind) (who event-who))
(define-record-type heap (make-heap rank top left right) heap?
  (rank heap-rank) (top heap-top) (left heap-left) (right heap-right))

(define (rank h) (if h (heap-rank h) 0))

(define (meld a b)
  (cond ((not a) b)
        ((not b) a)
        ((> (event-time (heap-top a)) (event-time (heap-top b))) (meld b a))
        (else (let ((left (heap-left a)) (right (meld (heap-right a) b)))
                (if (< (rank left) (rank right))
                    (make-heap (+ 1 (rank left)) (heap-top a) right left)
                    (make-heap (+ 1 (rank right)) (heap-top a) left right))))))

(define seed 42)
(define (roll n)
  (set! seed (modulo (+ (* seed 1103515245) 12345) 134217689))
  (modulo seed n))

(define agenda #f)
(define (schedule! time kind who)
  (set! agenda (meld agenda (make-heap 1 (make-event time kind who) #f #f))))

(define front '())
(define back '())
(define (next-patient!)
  (when (null? front)
    (set! front (reverse back))
    (set! back '()))
  (and (pair? front) (let ((first (car front))) (set! front (cdr front)) first)))

(define doctors (map (lambda (name) (make-doctor name #f 0)) '(ada bo cy)))
(define waited 0)

(define (call-in! doctor now)
  (let ((patient (next-patient!)))
    (set-doctor-busy! doctor (and patient #t))
    (when patient
      (set! waited (+ waited (- now (patient-arrived patient))))
      (set-doctor-seen! doctor (+ 1 (doctor-seen doctor)))
      (schedule! (+ now (patient-need patient)) 'done doctor))))

(define (simulate patients)
  (do ((id 0 (+ id 1))) ((= id (min patients 200))) (schedule! (roll 2000) 'arrive id))
  (let loop ()
    (when agenda
      (let* ((event (heap-top agenda)) (now (event-time event)))
        (set! agenda (meld (heap-left agenda) (heap-right agenda)))
        (case (event-kind event)
          ((arrive)
           (let ((id (event-who event)))
             (set! back (cons (make-patient id now (+ 5 (roll 40))) back))
             (when (< (+ id 200) patients) (schedule! (+ now 1000 (roll 2000)) 'arrive (+ id 200)))
             (for-each (lambda (doctor) (unless (doctor-busy? doctor) (call-in! doctor now))) doctors)))
          ((done) (call-in! (event-who event) now)))
        (loop)))))

(simulate (read))
(write (cons waited (map (lambda (doctor) (cons (doctor-name doctor) (doctor-seen doctor))) doctors)))
(newline)
