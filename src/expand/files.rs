//! The files of a program: finding them, reading them, `include` and `load`.

use super::forms::Form;
use super::keywords::Keyword;
use super::names::Meaning;
use super::syntax::Syntax;
use super::{Expander, Fallible};
use crate::diagnostic::{Diagnostic, quoted};
use crate::limits;
use crate::reader::{File, Reader};
use rustc_hash::FxHashMap;
use std::io::ErrorKind;
use std::path::{Component, Path, PathBuf};

/// The files under `src/stdlib`, each with its path from there.
pub fn standard_files() -> impl Iterator<Item = (&'static str, &'static str)> {
    static FILES: &[(&str, &str)] = &include!(concat!(env!("OUT_DIR"), "/stdlib_files.rs"));
    FILES.iter().map(|(path, text)| (path.trim_start_matches("src/stdlib/"), *text))
}

/// The text of the file at `path` under `src/stdlib`.
pub fn standard_text(path: &Path) -> Option<&'static str> {
    let path: PathBuf = tidy(path);
    standard_files().find(|(name, _)| Path::new(name) == path).map(|(_, text)| text)
}

#[derive(Default)]
pub struct Files {
    reader: Reader,
    /// By the `file` of their spans.
    origins: FxHashMap<u32, Origin>,
    /// How many have been read from the file system.
    count: usize,
    /// Whether a `load` has read one.
    pub loaded: bool,
}

struct Origin {
    path: PathBuf,
    /// The file whose `include` or `load` read it.
    includer: Option<u32>,
}

/// A file that has been found.
pub struct Located {
    path: PathBuf,
    bytes: Vec<u8>,
    standard: bool,
}

impl Located {
    pub fn standard(path: &Path) -> Option<Located> {
        Some(Located { path: tidy(path), bytes: standard_text(path)?.into(), standard: true })
    }

    pub fn name(&self) -> String {
        let path = self.path.display();
        if self.standard { format!("<standard>/{path}") } else { path.to_string() }
    }
}

impl<'a> Expander<'a, '_> {
    pub fn read_program(&mut self, name: &str, bytes: &[u8]) -> Fallible<Vec<Syntax<'a>>> {
        let path: PathBuf = self.program_directory().join(Path::new(name).file_name().unwrap_or_default());
        self.read(&File { name, bytes, standard: false, fold_case: false }, Origin { path, includer: None })
    }

    pub fn read_library(&mut self, file: Located) -> Fallible<Vec<Syntax<'a>>> {
        self.read_located(file, false, None)
    }

    fn read_located(&mut self, file: Located, fold_case: bool, includer: Option<u32>) -> Fallible<Vec<Syntax<'a>>> {
        let (name, Located { path, bytes, standard }) = (file.name(), file);
        self.read(&File { name: &name, bytes: &bytes, standard, fold_case }, Origin { path, includer })
    }

    fn read(&mut self, file: &File, origin: Origin) -> Fallible<Vec<Syntax<'a>>> {
        let before: usize = self.files.reader.data();
        // An included file may be wanted again by the next form, so what is wrong with it ends the expansion.
        let data = self.files.reader.read(file, self.sources).inspect_err(|_| self.budget.exhausted = true)?;
        self.count_source(self.files.reader.data() - before);
        self.files.origins.insert(self.sources.files().len() as u32, origin);
        Ok(self.forest.plant(data, &mut self.names))
    }

    fn program_directory(&self) -> PathBuf {
        self.options.directory.clone().unwrap_or_default()
    }

    /// Where `relative` might be: under the program's directory, or else `first`, and then under each `-I`.
    pub fn candidates(&self, relative: &Path, first: Option<&Path>) -> Vec<PathBuf> {
        let first: PathBuf = first.map_or_else(|| self.program_directory(), Path::to_path_buf);
        let mut paths: Vec<PathBuf> =
            [&first].into_iter().chain(&self.options.include_dirs).map(|dir| dir.join(relative)).collect();
        paths.dedup();
        paths
    }

    /// The first of `paths` that exists; `wanted_by` is the form that asks for it.
    pub fn locate(&mut self, paths: &[PathBuf], wanted_by: Syntax<'a>) -> Fallible<Option<Located>> {
        self.files.count += 1;
        if self.files.count > limits::FILES {
            self.budget.exhausted = true;
            return Err(limits::exceeded(wanted_by.span, "the program reads too many files", limits::FILES, "files"));
        }
        for path in paths {
            match (self.options.read_file)(path) {
                Ok(bytes) => return Ok(Some(Located { path: path.clone(), bytes, standard: false })),
                Err(error) if matches!(error.kind(), ErrorKind::NotFound | ErrorKind::NotADirectory) => {}
                Err(error) => return Err(self.error(wanted_by, format!("cannot read {}: {error}", path.display()))),
            }
        }
        Ok(None)
    }

    /// The forms of the files that an `include` names.
    pub fn include(&mut self, form: Form<'a>) -> Fallible<Vec<Syntax<'a>>> {
        self.at_least::<1>(form)?;
        let mut forms: Vec<Syntax> = Vec::new();
        for name in self.operands(form)? {
            let text: &str = name.string().ok_or_else(|| self.malformed(form, name, "expected a string here"))?;
            let file: Located = self.included_file(Path::new(text), name)?;
            self.refuse_cycle(&file, name, "include")?;
            forms.extend(self.read_located(file, form.keyword == Keyword::IncludeCi, Some(name.span.file))?);
        }
        Ok(forms)
    }

    /// The forms of the file, if `form` is `(load "file")`.
    ///
    /// It looks beside the file that has the string in it, in the current directory, under each `-I` and beside the
    /// program. Then, as MIT Scheme does, it looks for a name without an extension again with `.scm`.
    pub fn load(&mut self, form: Syntax<'a>) -> Fallible<Option<Vec<Syntax<'a>>>> {
        let operand: Option<Syntax> = form.items().nth(1).filter(|_| form.is_list() && form.length() == 2);
        let Some((name, text)) = operand.and_then(|name| Some((name, name.string()?))) else { return Ok(None) };
        if self.declaration_meaning(form)? != Some(Meaning::Evaluation("load")) {
            return Ok(None);
        }
        let (relative, program): (&Path, PathBuf) = (Path::new(text), self.program_directory());
        let first: [&Path; 2] = [self.beside(name).unwrap_or(&program), Path::new("")];
        let directories = first.into_iter().chain(self.options.include_dirs.iter().map(PathBuf::as_path));
        let mut paths: Vec<PathBuf> = Vec::new();
        for directory in directories.chain([program.as_path()]) {
            // Without its `.` parts, so that a file has one name however it is reached.
            let path: PathBuf =
                directory.join(relative).components().filter(|part| *part != Component::CurDir).collect();
            paths.extend((!paths.contains(&path)).then_some(path));
        }
        if relative.extension().is_none() {
            paths.extend(paths.clone().into_iter().map(|path| path.with_extension("scm")));
        }
        let file: Located = self.locate(&paths, name)?.ok_or_else(|| self.no_such_file(relative, &paths, name))?;
        self.refuse_cycle(&file, name, "load")?;
        self.files.loaded = true;
        self.read_located(file, false, Some(name.span.file)).map(Some)
    }

    /// The directory of the file in which `form` is written.
    fn beside(&self, form: Syntax<'a>) -> Option<&Path> {
        self.files.origins.get(&form.span.file).and_then(|origin| origin.path.parent())
    }

    fn no_such_file(&self, relative: &Path, paths: &[PathBuf], name: Syntax<'a>) -> Diagnostic {
        self.error(name, format!("cannot find the file {}", quoted(&relative.to_string_lossy())))
            .with_hint(looked_for(paths))
    }

    /// Looks beside the file that has the string `name` in it, and then under each `-I`.
    fn included_file(&mut self, relative: &Path, name: Syntax<'a>) -> Fallible<Located> {
        let paths: Vec<PathBuf> = self.candidates(relative, self.beside(name));
        let found: Option<Located> =
            if self.sources.is_user(name.span) { self.locate(&paths, name)? } else { Located::standard(&paths[0]) };
        found.ok_or_else(|| self.no_such_file(relative, &paths, name))
    }

    /// `verb` is "include" or "load".
    fn refuse_cycle(&mut self, file: &Located, name: Syntax<'a>, verb: &str) -> Fallible<()> {
        let origin = |file: u32| self.files.origins.get(&file);
        let chain: Vec<&Origin> =
            std::iter::successors(origin(name.span.file), |inner| origin(inner.includer?)).collect();
        let (file_name, path) = (file.path.file_name(), tidy(&file.path));
        if let Some(length) =
            chain.iter().position(|outer| outer.path.file_name() == file_name && tidy(&outer.path) == path)
        {
            let names: Vec<String> =
                chain[..=length].iter().rev().map(|link| link.path.display().to_string()).collect();
            let error: Diagnostic = self.error(name, format!("{} {verb}s itself", names[0]));
            return Err(error.with_hint(format!("the cycle is {} -> {}", names.join(" -> "), names[0])));
        }
        if chain.len() > limits::FILE_CHAIN {
            return Err(limits::exceeded(
                name.span,
                &format!("files {verb} one another too deeply"),
                limits::FILE_CHAIN,
                "files",
            ));
        }
        Ok(())
    }
}

pub fn looked_for(paths: &[PathBuf]) -> String {
    let names: Vec<String> = paths.iter().map(|path| path.display().to_string().escape_debug().to_string()).collect();
    format!("looked for {}; `-I DIR` adds a place to look", names.join(", "))
}

/// `a/./b/../c` => `a/c`
fn tidy(path: &Path) -> PathBuf {
    let mut tidied: PathBuf = PathBuf::new();
    for component in path.components() {
        match component {
            Component::CurDir => {}
            Component::ParentDir if tidied.file_name().is_some() => drop(tidied.pop()),
            _ => tidied.push(component),
        }
    }
    tidied
}
