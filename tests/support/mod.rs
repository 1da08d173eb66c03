//! What the whole-product tests share: a scratch folder that runs commands, and outside tools.

// Each test program uses its own part of this module.
#![allow(dead_code)]

pub mod cases;
pub mod fuzz;

use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::sync::Arc;

/// A path inside the checkout.
pub fn checkout(relative: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(relative)
}

/// The folder that holds our commands.
pub fn binaries() -> &'static Path {
    Path::new(env!("CARGO_BIN_EXE_asm80")).parent().unwrap()
}

/// Whether a program that we did not write is installed. CI requires it; elsewhere the test says
/// that it is skipped.
pub fn have(program: &str) -> bool {
    let name = format!("{program}{}", std::env::consts::EXE_SUFFIX);
    let path = std::env::var_os("PATH").unwrap_or_default();
    let found = std::env::split_paths(&path).any(|folder| folder.join(&name).is_file());
    if !found {
        assert!(
            std::env::var_os("CPMFORGE_REQUIRE_TOOLS").is_none(),
            "{program} is required"
        );
        // Written directly, because the test runner hides `eprintln!`.
        let test = std::thread::current().name().unwrap_or("a test").to_owned();
        let line = format!("skipped {test}: {program} is not installed\n");
        std::io::stderr().write_all(line.as_bytes()).unwrap();
    }
    found
}

/// An empty folder in which a test works as a user would.
#[derive(Clone)]
pub struct Folder {
    _removed_on_drop: Arc<tempfile::TempDir>,
    current: PathBuf,
}

impl Folder {
    pub fn new() -> Self {
        let folder = tempfile::tempdir().unwrap();
        Self {
            current: folder.path().to_owned(),
            _removed_on_drop: Arc::new(folder),
        }
    }

    /// Changes the current folder, as `cd` does.
    pub fn enter(&mut self, name: &str) {
        self.current.push(name);
    }

    pub fn path(&self) -> &Path {
        &self.current
    }

    pub fn write(&self, name: &str, contents: impl AsRef<[u8]>) {
        let path = self.path().join(name);
        std::fs::create_dir_all(path.parent().unwrap()).unwrap();
        std::fs::write(path, contents).unwrap();
    }

    pub fn read(&self, name: &str) -> Vec<u8> {
        std::fs::read(self.path().join(name)).unwrap_or_else(|error| panic!("{name}: {error}"))
    }

    pub fn text(&self, name: &str) -> String {
        String::from_utf8_lossy(&self.read(name)).into_owned()
    }

    pub fn has(&self, name: &str) -> bool {
        self.path().join(name).exists()
    }

    /// The names in a subfolder as they are stored, in order.
    pub fn names(&self, subfolder: &str) -> Vec<String> {
        let entries = self.path().join(subfolder).read_dir().unwrap();
        let mut names =
            Vec::from_iter(entries.map(|e| e.unwrap().file_name().into_string().unwrap()));
        names.sort();
        names
    }

    /// Holds a file as a command does that is changing it, until the result is dropped.
    pub fn lock(&self, name: &str) -> base::files::LockedImage {
        base::files::LockedImage::lock(&self.path().join(name)).unwrap()
    }

    /// Copies in a file of the checkout, or all that is in one of its folders.
    pub fn copy(&self, relative: &str) {
        let source = checkout(relative);
        if source.is_dir() {
            self.copy_tree(&source, &source);
        } else {
            self.copy_tree(&source, source.parent().unwrap());
        }
    }

    fn copy_tree(&self, source: &Path, root: &Path) {
        if source.ends_with("target") {
            // What cargo has built inside a sample is no part of it.
        } else if source.is_dir() {
            for entry in source.read_dir().unwrap() {
                self.copy_tree(&entry.unwrap().path(), root);
            }
        } else {
            let name = source.strip_prefix(root).unwrap().to_str().unwrap();
            self.write(name, std::fs::read(source).unwrap());
        }
    }

    /// A command that runs in this folder. Ours are found before any of the same name on PATH.
    pub fn command(&self, program: &str) -> Command {
        let ours = binaries().join(format!("{program}{}", std::env::consts::EXE_SUFFIX));
        let mut command = Command::new(if ours.is_file() { ours } else { program.into() });
        let path = std::env::var_os("PATH").unwrap_or_default();
        let folders = [binaries().to_owned()]
            .into_iter()
            .chain(std::env::split_paths(&path));
        command.env("PATH", std::env::join_paths(folders).unwrap());
        command.current_dir(self.path());
        command
    }

    /// Runs a command line, split at blanks outside single quotes, with no input.
    pub fn run(&self, line: &str) -> Ran {
        self.run_with_input(line, b"")
    }

    pub fn run_with_input(&self, line: &str, input: &[u8]) -> Ran {
        let words = split_words(line);
        let mut child = (self.command(&words[0]).args(&words[1..]))
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .stderr(Stdio::piped())
            .spawn()
            .unwrap_or_else(|error| panic!("{line}: {error}"));
        let mut pipe = child.stdin.take().unwrap();
        let output = std::thread::scope(|scope| {
            // A command may end without reading all of its input.
            scope.spawn(move || pipe.write_all(input).ok());
            child.wait_with_output().unwrap()
        });
        Ran {
            line: line.to_owned(),
            status: output.status.code(),
            stdout: String::from_utf8_lossy(&output.stdout).into_owned(),
            stderr: String::from_utf8_lossy(&output.stderr).into_owned(),
        }
    }
}

pub fn split_words(line: &str) -> Vec<String> {
    let mut words = Vec::new();
    for (index, part) in line.split('\'').enumerate() {
        if index % 2 == 1 {
            words.push(part.to_owned());
        } else {
            words.extend(part.split_whitespace().map(str::to_owned));
        }
    }
    words
}

/// What a command did. Each check shows the whole run when it fails.
pub struct Ran {
    line: String,
    pub status: Option<i32>,
    pub stdout: String,
    pub stderr: String,
}

impl Ran {
    #[track_caller]
    pub fn succeeds(self) -> Self {
        self.exits(0)
    }

    #[track_caller]
    pub fn exits(self, status: i32) -> Self {
        assert_eq!(self.status, Some(status), "{self}");
        self
    }

    /// Standard output holds `text`.
    #[track_caller]
    pub fn prints(self, text: &str) -> Self {
        assert!(self.stdout.contains(text), "no {text:?} in {self}");
        self
    }

    /// Standard error holds `text`.
    #[track_caller]
    pub fn says(self, text: &str) -> Self {
        assert!(self.stderr.contains(text), "no {text:?} in {self}");
        self
    }
}

impl std::fmt::Display for Ran {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let (line, stdout, stderr) = (&self.line, &self.stdout, &self.stderr);
        write!(f, "\n$ {line}\n{stdout}\n-- standard error:\n{stderr}")
    }
}
