//! Makes a failing program smaller, by cutting its text where the reader says that data start and end.

use crate::reader::{Datum, DatumKind};
use crate::reader::{File, Reader};
use crate::span::Sources;
use std::ops::Range;

/// A smaller text that still `fails`, after at most `attempts` tries. A text that is not a program must not fail.
pub fn shrink(text: &str, mut attempts: usize, mut fails: impl FnMut(&str) -> bool) -> String {
    let mut best: String = text.split_whitespace().collect::<Vec<&str>>().join(" ");
    let (mut index, mut progress) = (0, false);
    while attempts > 0 {
        let data: Vec<Datum> = read(&best);
        let Some(datum) = breadth_first(&data).get(index).copied() else {
            if !progress {
                break;
            }
            (index, progress) = (0, false);
            continue;
        };
        let place: Range<usize> = range(datum);
        let inner = parts(datum).iter().flat_map(|part| std::iter::once(part).chain(parts(part)));
        let replacements = ["", "0"].into_iter().chain(inner.map(|part| &best[range(part)]));
        let smaller: Option<String> = replacements
            .filter(|replacement| replacement.len() < place.len())
            .map(|replacement| [&best[..place.start], replacement, &best[place.end..]].concat())
            .take(attempts)
            .find(|candidate| {
                attempts -= 1;
                !read(candidate).is_empty() && fails(candidate)
            });
        match smaller {
            Some(smaller) => (best, progress) = (smaller, true),
            None => index += 1,
        }
    }
    read(&best).iter().map(|datum| format!("{datum}\n")).collect()
}

fn read(text: &str) -> Vec<Datum> {
    let file = File { name: "candidate", bytes: text.as_bytes(), standard: false, fold_case: false };
    Reader::default().read(&file, &mut Sources::default()).unwrap_or_default()
}

fn range(datum: &Datum) -> Range<usize> {
    datum.span.start as usize..datum.span.end as usize
}

fn parts(datum: &Datum) -> &[Datum] {
    match &datum.kind {
        DatumKind::List(items, _) | DatumKind::Vector(items) => items,
        _ => &[],
    }
}

/// Outer data first, and later ones before the definitions that they use.
fn breadth_first(data: &[Datum]) -> Vec<&Datum> {
    let mut all: Vec<&Datum> = data.iter().rev().collect();
    let mut next: usize = 0;
    while let Some(&datum) = all.get(next) {
        all.extend(parts(datum).iter().rev());
        next += 1;
    }
    all
}
