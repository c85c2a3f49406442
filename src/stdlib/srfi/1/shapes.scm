;; Making lists, telling their kinds apart, and cutting and joining them.

(define (xcons rest item) (cons item rest))

(define (cons* item . more)
  (let build ((item item) (more more))
    (if (null? more) item (cons item (build (car more) (cdr more))))))

(define (list-tabulate size item-at)
  (check-count 'list-tabulate size)
  (let from ((index 0))
    (if (= index size) '() (cons (item-at index) (from (+ index 1))))))

(define (circular-list . items)
  (when (pair? items)
    (set-cdr! (last-pair items) items))
  items)

(define-optional (iota count) ((start 0) (step 1))
  (check-count 'iota count)
  (do ((index (- count 1) (- index 1))
       (result '() (cons (+ start (* index step)) result)))
      ((< index 0) result)))

;; Kinds of list

(define (proper-list? object) (list? object))

;; On a cycle, a walker that takes two steps at a time catches up with one that takes one.
(define (circular-list? object)
  (let race ((slow object) (fast object))
    (and (pair? fast)
         (pair? (cdr fast))
         (or (eq? (cdr slow) (cddr fast)) (race (cdr slow) (cddr fast))))))

(define (dotted-list? object)
  (not (or (list? object) (circular-list? object))))

(define (not-pair? object) (not (pair? object)))

(define (null-list? items) (not (goes-on? 'null-list? items)))

(define (length+ items)
  (cond ((list? items) (length items))
        ((circular-list? items) #f)
        (else (%wrong-type 'length+ "a proper or circular list" items))))

(define (neighbours-all? related? items)
  (or (null? items)
      (null? (cdr items))
      (and (related? (car items) (cadr items)) (neighbours-all? related? (cdr items)))))

(define (list= same? . lists)
  (define (same-lists? left right)
    (if (goes-on? 'list= left)
        (and (goes-on? 'list= right)
             (same? (car left) (car right))
             (same-lists? (cdr left) (cdr right)))
        (not (goes-on? 'list= right))))
  (neighbours-all? same-lists? lists))

;; Parts of a list

(define (too-short who items)
  (error who "the list is too short:" items))

(define (item-at who items index)
  (let loop ((rest items) (left index))
    (cond ((not (pair? rest)) (too-short who items))
          ((= left 0) (car rest))
          (else (loop (cdr rest) (- left 1))))))

(define (first items) (if (pair? items) (car items) (too-short 'first items)))
(define (second items) (item-at 'second items 1))
(define (third items) (item-at 'third items 2))
(define (fourth items) (item-at 'fourth items 3))
(define (fifth items) (item-at 'fifth items 4))
(define (sixth items) (item-at 'sixth items 5))
(define (seventh items) (item-at 'seventh items 6))
(define (eighth items) (item-at 'eighth items 7))
(define (ninth items) (item-at 'ninth items 8))
(define (tenth items) (item-at 'tenth items 9))

(define (car+cdr pair)
  (check-argument 'car+cdr pair? "a pair" pair)
  (values (car pair) (cdr pair)))

(define (front who items count)
  (check-count who count)
  (let copy ((rest items) (left count))
    (cond ((= left 0) '())
          ((pair? rest) (cons (car rest) (copy (cdr rest) (- left 1))))
          (else (too-short who items)))))

(define (back who items count)
  (check-count who count)
  (let skip ((rest items) (left count))
    (cond ((= left 0) rest)
          ((pair? rest) (skip (cdr rest) (- left 1)))
          (else (too-short who items)))))

(define (cut! who items count)
  (back who items count)
  (cond ((= count 0) '())
        (else (set-cdr! (list-tail items (- count 1)) '())
              items)))

;; How many pairs come before the last `count`.
(define (count-before who items count)
  (do ((rest (back who items count) (cdr rest))
       (before 0 (+ before 1)))
      ((not (pair? rest)) before)))

(define (take items count) (front 'take items count))

(define (drop items count) (back 'drop items count))

(define (take! items count) (cut! 'take! items count))

(define (take-right items count)
  (back 'take-right items (count-before 'take-right items count)))

(define (drop-right items count)
  (front 'drop-right items (count-before 'drop-right items count)))

(define (drop-right! items count)
  (cut! 'drop-right! items (count-before 'drop-right! items count)))

(define (split-at items count)
  (values (front 'split-at items count) (back 'split-at items count)))

(define (split-at! items count)
  (let ((rest (back 'split-at! items count)))
    (values (cut! 'split-at! items count) rest)))

(define (last-pair items)
  (cond ((not (pair? items)) (%wrong-type 'last-pair "a pair" items))
        ((pair? (cdr items)) (last-pair (cdr items)))
        (else items)))

(define (last items)
  (check-argument 'last pair? "a pair" items)
  (car (last-pair items)))

;; Joining lists

(define (concatenate lists)
  (check-list 'concatenate lists)
  (reduce-right (lambda (items rest) (append items rest)) '() lists))

(define (join! who lists)
  (define (attach! items rest)
    (cond ((goes-on? who items) (set-cdr! (last-pair items) rest) items)
          (else rest)))
  (check-list who lists)
  (reduce-right attach! '() lists))

(define (concatenate! lists) (join! 'concatenate! lists))

(define (append! . lists) (join! 'append! lists))

(define (append-reverse reversed tail)
  (if (goes-on? 'append-reverse reversed)
      (append-reverse (cdr reversed) (cons (car reversed) tail))
      tail))

(define (zip items . more) (apply map list items more))

(define (unzip1 rows) (map first rows))

(define (unzip2 rows) (values (map first rows) (map second rows)))

(define (unzip3 rows) (values (map first rows) (map second rows) (map third rows)))

(define (unzip4 rows)
  (values (map first rows) (map second rows) (map third rows) (map fourth rows)))

(define (unzip5 rows)
  (values (map first rows) (map second rows) (map third rows) (map fourth rows) (map fifth rows)))
