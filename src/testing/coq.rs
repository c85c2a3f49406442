//! Coq, for the tests that need it.

use crate::certify;
use crate::deep::with_large_stack;
use crate::toolchain::{Coq, Prover, ToolError};
use std::io::Write;
use std::path::PathBuf;
use std::time::Duration;

const TIMEOUT: Duration = Duration::from_secs(900);

/// Runs `test` with the proofs built, or reports it as not run. That fails if `BRACK_REQUIRE` names `coqc`.
pub fn with_prover(test: impl FnOnce(&Prover) + Send) {
    let mut coq: Coq = match Coq::find() {
        Ok(coq) => coq,
        Err(ToolError(why)) => {
            let required: String = std::env::var("BRACK_REQUIRE").unwrap_or_default();
            assert!(!required.split(',').any(|name| name == "coqc"), "coqc is required by BRACK_REQUIRE: {why}");
            let test: String = std::thread::current().name().unwrap_or("a test").to_owned();
            // Standard error itself, because the test runner hides what a test that passes prints.
            return writeln!(std::io::stderr(), "\nNOT RUN on coqc (it is not installed): {test}").unwrap();
        }
    };
    // The integration tests keep the built proofs in target/tmp too.
    let executable: PathBuf = std::env::current_exe().unwrap();
    coq.caches = executable.ancestors().nth(3).map(|target| target.join("tmp"));
    with_large_stack(|| test(&coq.load(&certify::proofs(), TIMEOUT, &|_| ()).unwrap())).unwrap();
}

/// The texts as the modules `M0`, `M1` and so on, so that their names do not clash.
pub fn in_modules<'a>(texts: impl Iterator<Item = &'a String>) -> String {
    texts.enumerate().map(|(index, text)| format!("Module M{index}.\n{text}End M{index}.\n")).collect()
}
