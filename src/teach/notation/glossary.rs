//! A sentence for each name in a translation that the user did not write, and that Scheme does not explain.

use super::forms::Forms;
use std::collections::BTreeSet;

const RECORDS: &str = "define-record-type becomes small procedures over %record-type, which makes a type; %record, \
    which makes a record; %record?, which tests for one; and %record-ref and %record-set!, which take a field by its \
    position.";
const VALUES: &str = "Several values travel as one object, which %values->list, %values? and %values-ref take apart.";
const MARKS: &str = "marks holds the continuation's marks, and flag says whether its innermost frame has any. \
    (%mark flag marks key value) gives marks with one more, in that frame if flag is true and else in a new one.";
const NO_RETURN: &str = "raise and error never return, so they do not call the continuation: they call the present \
    handler.";
const GUARD: &str = "guard is a procedure here. Its first argument tests what was raised, and gives the clause that \
    fits as a thunk, or #f. Its second is the body.";

/// `globals` are the keywords and primitives that the text names.
pub fn sentences(globals: &BTreeSet<String>, forms: &Forms) -> Vec<String> {
    let primitives = globals.iter().filter_map(|name| {
        Some(match name.trim_end_matches('&') {
            "%mark" => MARKS.to_owned(),
            "raise" | "error" => NO_RETURN.to_owned(),
            name if name.starts_with("%record") => RECORDS.to_owned(),
            name if name.starts_with("%values") => VALUES.to_owned(),
            name if name.starts_with('%') => format!("{name} is a primitive that a form of the library expands to."),
            _ => return None,
        })
    });
    let procedures = forms.introduced.iter().filter_map(|(name, form)| match &**name {
        "guard" => Some(GUARD.to_owned()),
        "call/cc" => None,
        _ => Some(format!("{name} is a library procedure that {form} expands to.")),
    });
    distinct(procedures.chain(primitives))
}

/// Each sentence once, in order.
pub fn distinct(sentences: impl Iterator<Item = String>) -> Vec<String> {
    let mut seen: BTreeSet<String> = BTreeSet::new();
    sentences.filter(|sentence| seen.insert(sentence.clone())).collect()
}
