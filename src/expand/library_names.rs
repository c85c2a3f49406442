//! The names of libraries, and the other names by which the standard ones can be imported.

use super::files::standard_files;
use std::fmt;
use std::path::{Component, Path, PathBuf};

/// The libraries `(scheme name)` of R7RS-large that we have, each with the SRFI that it is.
const LARGE: &[(&str, &str)] = &[
    ("bitwise", "151"),
    ("box", "111"),
    ("charset", "14"),
    ("comparator", "128"),
    ("generator", "158"),
    ("hash-table", "125"),
    ("list", "1"),
    ("sort", "132"),
    ("stream", "41"),
    ("vector", "133"),
];

#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
pub struct LibraryName(pub Vec<String>);

impl LibraryName {
    /// `a/b` => `(a b)`
    pub fn from_path(path: &str) -> LibraryName {
        LibraryName(path.split('/').map(str::to_owned).collect())
    }

    /// `(a b)` => `a/b.sld`, unless some part is no plain file name.
    pub fn path(&self) -> Option<PathBuf> {
        let plain = |part: &String| matches!(Path::new(part).components().next(), Some(Component::Normal(name)) if name == part.as_str());
        self.0.iter().all(plain).then(|| PathBuf::from(self.0.join("/") + ".sld"))
    }

    pub fn is_of_r7rs(&self) -> bool {
        self.0[0] == "scheme"
    }

    /// Whether a file of the standard library has exactly this name.
    pub fn has_standard_file(&self) -> bool {
        self.path().is_some_and(|path| standard_files().any(|(name, _)| Path::new(name) == path))
    }

    /// Whether no file of the user's can take its place: it is of R7RS-small, or one of `(brack ...)`.
    pub fn is_reserved(&self) -> bool {
        let is_ours: bool = self.0[0] == "brack";
        (self.is_of_r7rs() || is_ours) && self.has_standard_file() || is_ours && self.0[1..] == ["primitives"]
    }

    /// R6RS's `(srfi :1)` and `(srfi :1 lists)`, and Guile's `(srfi srfi-1)` => `(srfi 1)`
    pub fn numbered(&self) -> Option<LibraryName> {
        let number: &str = match &self.0[..] {
            [srfi, name] | [srfi, name, _] if srfi == "srfi" && name.starts_with(':') => &name[1..],
            [srfi, name] if srfi == "srfi" => name.strip_prefix("srfi-")?,
            _ => return None,
        };
        Some(LibraryName(vec!["srfi".to_owned(), number.to_owned()]))
    }

    /// The name under which the standard library would have this one: `(scheme list)` => `(srfi 1)`
    pub fn standard(&self) -> LibraryName {
        let large = LARGE.iter().find(|(name, _)| self.0 == ["scheme", name]);
        let large: Option<LibraryName> = large.map(|(_, number)| LibraryName::from_path(&format!("srfi/{number}")));
        large.or_else(|| self.numbered()).unwrap_or_else(|| self.clone())
    }

    /// The standard libraries that a user would import: those of R7RS first, and `(scheme base)` before all.
    pub fn public() -> Vec<LibraryName> {
        let paths = standard_files().filter_map(|(path, _)| path.strip_suffix(".sld"));
        let mut paths: Vec<&str> = paths
            .filter(|path| !path.starts_with("brack/") || ["brack/marks", "brack/prompts"].contains(path))
            .collect();
        paths.sort_by_key(|path| {
            let srfi: Option<u32> = path.strip_prefix("srfi/").and_then(|number| number.parse().ok());
            (
                *path != "scheme/base",
                !path.starts_with("scheme/"),
                path.starts_with("rnrs"),
                *path == "scheme/r5rs",
                srfi,
            )
        });
        paths.into_iter().map(LibraryName::from_path).collect()
    }
}

impl fmt::Display for LibraryName {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        write!(out, "({})", self.0.join(" ").escape_debug())
    }
}
