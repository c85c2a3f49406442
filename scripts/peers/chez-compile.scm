;; Run by Chez Scheme, to compile the benchmark ahead of its timing.
(compile-program "program.scm")
