;; An uncaught error ends the program, after what it has already written.
(display "before")
(letrec ((early late) (late 1)) (display "after"))
