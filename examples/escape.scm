;; Calling the continuation `a` abandons the pending (+ [] 2), and gives 1 to (+ [] 3).
(+ (call/cc (lambda (a) (+ (a 1) 2))) 3)
