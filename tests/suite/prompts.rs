//! Loops through delimited continuations run in constant space. Their results are in tests/programs/prompts.

use crate::support::Sandbox;

/// A turn that kept even one prompt or one continuation would take over 100 bytes, and so all of them 2 MB.
const LOOPS: &str = "
(define n 20000)
(define tag (make-prompt-tag))
(define (counting step) (let loop ((i 0)) (if (< i n) (begin (step) (loop (+ i 1))) i)))
(list
 (reset (counting (lambda () (shift k (k #f)))))
 (let loop ((i 0)) (if (< i n) (reset (loop (+ i 1))) i))
 (let drive ((next (lambda () (counting (lambda () (abort-to-prompt tag)))))) (call-with-prompt tag next drive))
 (let drive ((next (reset (counting (lambda () (shift k k)))))) (if (procedure? next) (drive (next)) next))
 (let loop ((i 0) (old list))
   (if (< i n) (loop (+ i (call/ec (lambda (k) (k 1)))) (let ((k (reset (shift k k)))) (old) k)) i)))";

#[test]
fn loops_through_prompts_run_in_constant_space() {
    for style in ["one-pass", "selective"] {
        let ran = Sandbox::new().brack(&["run", "--cps", style, "--heap", "1", "-e", LOOPS]);
        assert_eq!(ran.success(), "(20000 20000 20000 20000 20000)\n");
    }
}
