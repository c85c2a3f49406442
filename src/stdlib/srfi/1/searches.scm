;; Filtering, searching and deleting.

(define (keep who keep? items)
  (cond ((not (goes-on? who items)) '())
        ((keep? (car items)) (cons (car items) (keep who keep? (cdr items))))
        (else (keep who keep? (cdr items)))))

;; No pair is set until keep? has seen every item.
(define (keep! who keep? items)
  (cond ((not (goes-on? who items)) '())
        ((keep? (car items)) (set-cdr! items (keep! who keep? (cdr items))) items)
        (else (keep! who keep? (cdr items)))))

(define (negation holds?) (lambda (item) (not (holds? item))))

(define (filter keep? items)
  (cond ((not (goes-on? 'filter items)) '())
        ((keep? (car items)) (cons (car items) (filter keep? (cdr items))))
        (else (filter keep? (cdr items)))))

(define (filter! keep? items) (keep! 'filter! keep? items))

(define (remove drop? items) (keep 'remove (negation drop?) items))

(define (remove! drop? items) (keep! 'remove! (negation drop?) items))

(define (partition in? items)
  (let loop ((rest items) (in '()) (out '()))
    (cond ((not (goes-on? 'partition rest)) (values (reverse in) (reverse out)))
          ((in? (car rest)) (loop (cdr rest) (cons (car rest) in) out))
          (else (loop (cdr rest) in (cons (car rest) out))))))

;; Searching

;; The first pair whose item is wanted, or the empty list.
(define (search who wanted? items)
  (if (and (goes-on? who items) (not (wanted? (car items))))
      (search who wanted? (cdr items))
      items))

(define (find-tail wanted? items)
  (let ((rest (search 'find-tail wanted? items)))
    (and (pair? rest) rest)))

(define (find wanted? items)
  (let ((rest (search 'find wanted? items)))
    (and (pair? rest) (car rest))))

(define (drop-while drop? items) (search 'drop-while (negation drop?) items))

(define (take-while take? items)
  (if (and (goes-on? 'take-while items) (take? (car items)))
      (cons (car items) (take-while take? (cdr items)))
      '()))

(define (split-while who take? items)
  (let loop ((rest items) (taken '()))
    (if (and (goes-on? who rest) (take? (car rest)))
        (loop (cdr rest) (cons (car rest) taken))
        (values (reverse taken) rest))))

(define (span take? items) (split-while 'span take? items))

(define (break stop? items) (split-while 'break (negation stop?) items))

;; `any` with `or`, and `every` with `and`. The call on the last item is a tail call.
(define-syntax quantifier
  (syntax-rules ()
    ((_ who connective)
     (case-lambda
       ((test items)
        (if (goes-on? who items)
            (let loop ((rest items))
              (if (null? (cdr rest))
                  (test (car rest))
                  (connective (test (car rest))
                              (and (goes-on? who (cdr rest)) (loop (cdr rest))))))
            (connective)))
       ((test items . more)
        (if (all-go-on? who (cons items more))
            (let loop ((lists (cons items more)))
              (let ((rests (cdrs lists)))
                (if (all-go-on? who rests)
                    (connective (apply test (cars lists)) (loop rests))
                    (apply test (cars lists)))))
            (connective)))))))

(define any (quantifier 'any or))

(define every (quantifier 'every and))

(define list-index
  (case-lambda
    ((wanted? items)
     (let loop ((rest items) (index 0))
       (and (goes-on? 'list-index rest)
            (if (wanted? (car rest)) index (loop (cdr rest) (+ index 1))))))
    ((wanted? items . more)
     (let loop ((lists (cons items more)) (index 0))
       (and (all-go-on? 'list-index lists)
            (if (apply wanted? (cars lists)) index (loop (cdrs lists) (+ index 1))))))))

;; Deleting

(define-optional (delete key items) ((same? equal?))
  (keep 'delete (lambda (item) (not (same? key item))) items))

(define-optional (delete! key items) ((same? equal?))
  (keep! 'delete! (lambda (item) (not (same? key item))) items))

(define-optional (delete-duplicates items) ((same? equal?))
  (check-list 'delete-duplicates items)
  (reverse (fold (lambda (item kept) (adjoin same? kept item)) '() items)))

;; Association lists

(define (alist-cons key value entries) (cons (cons key value) entries))

(define (alist-copy entries)
  (check-list 'alist-copy entries)
  (map (lambda (entry) (if (pair? entry) (cons (car entry) (cdr entry)) entry)) entries))

(define (other-key who key same?)
  (lambda (entry)
    (check-argument who pair? "a pair" entry)
    (not (same? key (car entry)))))

(define-optional (alist-delete key entries) ((same? equal?))
  (keep 'alist-delete (other-key 'alist-delete key same?) entries))

(define-optional (alist-delete! key entries) ((same? equal?))
  (keep! 'alist-delete! (other-key 'alist-delete! key same?) entries))
