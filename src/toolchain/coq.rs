//! Coq, which checks certificates, and the user's cache of the built proofs.

use super::cleanup::Scratch;
use super::workspace::{Finished, Step, Workspace};
use super::{ToolError, environment, locate, version};
use std::ffi::OsString;
use std::fs::{self, File};
use std::hash::{DefaultHasher, Hash, Hasher};
use std::io;
use std::path::{Path, PathBuf};
use std::time::Duration;

const CERTIFICATE: &str = "Certificate.v";

/// What Coq says when it gives up on a file without having judged it.
const EXHAUSTED: [&str; 2] = ["Stack overflow", "Out of memory"];

/// The name and text of each file of a development, in the order in which they are built.
pub type Library<'a> = &'a [(&'a str, &'a str)];

pub struct Coq {
    path: PathBuf,
    version: String,
    /// The user's directory for caches.
    pub caches: Option<PathBuf>,
}

#[derive(Debug, PartialEq, Eq)]
pub enum Judgement {
    Accepted,
    /// With Coq's message.
    Rejected(String),
}

impl Coq {
    /// Takes `COQC`, or else `coqc` on the PATH.
    pub fn find() -> Result<Coq, ToolError> {
        let setting: OsString = environment("COQC").unwrap_or_else(|| "coqc".into());
        let path: PathBuf = locate(&setting).ok_or_else(|| {
            let hint: &str = "hint: install Coq (on Debian, `apt install coq`), or name its compiler in COQC";
            ToolError(format!("cannot find Coq's compiler `{}`\n{hint}", setting.display()))
        })?;
        let absolute = |name: &str| environment(name).map(PathBuf::from).filter(|path| path.is_absolute());
        let caches: Option<PathBuf> = absolute("XDG_CACHE_HOME").or_else(|| Some(absolute("HOME")?.join(".cache")));
        Ok(Coq { version: version(&path, "--version")?, path, caches })
    }

    pub fn describe(&self, library: Library) -> Vec<String> {
        let built: String = match self.cache(library).filter(|cache| cache.is_dir()) {
            Some(cache) => format!("the proofs are built, in {}", cache.display()),
            None => "the proofs are not built yet; `certify` builds them once".to_owned(),
        };
        vec![self.path.display().to_string(), self.version.clone(), built]
    }

    /// Gets `library` ready, from the cache or by building it. `report` is given each line of progress.
    pub fn load(&self, library: Library, timeout: Duration, report: &dyn Fn(&str)) -> Result<Prover<'_>, ToolError> {
        let prover = Prover { coq: self, workspace: Workspace::new(timeout)? };
        library.iter().try_for_each(|(name, text)| prover.workspace.write(name, text))?;
        let cache: Option<PathBuf> = self.cache(library);
        // Of several processes that start together, one builds while the others wait.
        let _lock: Option<File> = cache.as_deref().and_then(|cache| lock(cache).ok());
        if cache.as_deref().is_some_and(|cache| prover.fetch(library, cache).is_ok()) {
            return Ok(prover);
        }
        report("building the proofs, which is needed only once");
        for (index, (name, _)) in library.iter().enumerate() {
            report(&format!("  [{}/{}] {name}", index + 1, library.len()));
            prover.build(name)?;
        }
        let stored: io::Result<()> = match &cache {
            Some(cache) => prover.store(library, cache),
            None => Err(io::Error::other("neither XDG_CACHE_HOME nor HOME is set")),
        };
        if let Err(cause) = stored {
            report(&format!("cannot keep the built proofs, so the next run will build them again: {cause}"));
        }
        Ok(prover)
    }

    /// The directory for `library` as this Coq builds it. Coq cannot read what another build of itself has made.
    fn cache(&self, library: Library) -> Option<PathBuf> {
        let mut hasher = DefaultHasher::new();
        (library, &self.version, fs::metadata(&self.path).and_then(|file| file.modified()).ok()).hash(&mut hasher);
        Some(self.caches.as_ref()?.join("brack-to-cake").join(format!("proofs-{:016x}", hasher.finish())))
    }
}

/// A directory in which the proofs are built, so that files which import them can be checked.
pub struct Prover<'a> {
    coq: &'a Coq,
    workspace: Workspace,
}

impl Prover<'_> {
    pub fn check(&self, text: &str) -> Result<Judgement, ToolError> {
        self.workspace.write(CERTIFICATE, text)?;
        let finished: Finished = self.compile(CERTIFICATE, "checking the certificate")?;
        let is_judged: bool =
            finished.words.contains("Error:") && !EXHAUSTED.iter().any(|words| finished.words.contains(words));
        match finished.status.code() {
            Some(0) if self.workspace.has(&compiled(CERTIFICATE)) => Ok(Judgement::Accepted),
            Some(1) if is_judged => Ok(Judgement::Rejected(finished.words)),
            _ => Err(finished.failure()),
        }
    }

    /// Copies the last certificate and the proofs, built, to `directory`.
    pub fn keep(&self, directory: &Path) -> Result<(), ToolError> {
        self.workspace.copy_to(directory)
    }

    fn compile(&self, name: &str, doing: &str) -> Result<Finished, ToolError> {
        let _ = fs::remove_file(self.workspace.file(&compiled(name)));
        let arguments: &[&str] = &["-q", "-noglob", "-Q", ".", "Brack", name];
        self.workspace.attempt(&Step { program: &self.coq.path, arguments, filter: None, environment: &[], doing })
    }

    fn build(&self, name: &str) -> Result<(), ToolError> {
        let finished: Finished = self.compile(name, "building")?;
        if finished.status.success() && self.workspace.has(&compiled(name)) {
            return Ok(());
        }
        let ToolError(cause) = finished.failure();
        Err(ToolError(format!("cannot build the proofs: {cause}\nhint: they are written for Coq 8.16")))
    }

    /// Fails if a file in the cache is missing or is not as it was stored.
    fn fetch(&self, library: Library, cache: &Path) -> io::Result<()> {
        for (name, _) in library {
            fs::copy(cache.join(compiled(name)), self.workspace.file(&compiled(name)))?;
        }
        let is_whole: bool = fs::read_to_string(cache.join("digest"))? == self.digest(library)?;
        if is_whole { Ok(()) } else { Err(io::ErrorKind::InvalidData.into()) }
    }

    /// The cache appears whole or not at all.
    fn store(&self, library: Library, cache: &Path) -> io::Result<()> {
        let scratch: Scratch = Scratch::inside(cache.parent().unwrap_or(cache))?;
        for (name, _) in library {
            fs::copy(self.workspace.file(&compiled(name)), scratch.path().join(compiled(name)))?;
        }
        fs::write(scratch.path().join("digest"), self.digest(library)?)?;
        let _ = fs::remove_dir_all(cache);
        fs::rename(scratch.path(), cache)
    }

    fn digest(&self, library: Library) -> io::Result<String> {
        let mut hasher = DefaultHasher::new();
        for (name, _) in library {
            fs::read(self.workspace.file(&compiled(name)))?.hash(&mut hasher);
        }
        Ok(format!("{:016x}\n", hasher.finish()))
    }
}

fn compiled(name: &str) -> String {
    format!("{name}o")
}

fn lock(cache: &Path) -> io::Result<File> {
    fs::create_dir_all(cache.parent().unwrap_or(cache))?;
    let file: File = File::create(cache.with_extension("lock"))?;
    file.lock()?;
    Ok(file)
}
