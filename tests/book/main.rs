//! The book and the README: their transcripts are true, and their links lead somewhere.

mod links;
#[path = "../support/mod.rs"]
mod support;
mod transcripts;

use std::path::{Path, PathBuf};

struct Page {
    path: PathBuf,
    text: String,
}

/// Every page, or those whose path holds the text of the variable `PAGE`.
fn pages() -> Vec<Page> {
    let mut paths = vec![support::checkout("README.md")];
    collect(&support::checkout("book/src"), &mut paths);
    let wanted = std::env::var("PAGE").unwrap_or_default();
    let root = support::checkout("");
    paths.retain(|path| {
        path.strip_prefix(&root)
            .unwrap()
            .to_string_lossy()
            .contains(&wanted)
    });
    assert!(!paths.is_empty(), "no page is called {wanted}");
    let read = |path| Page {
        text: std::fs::read_to_string(&path).unwrap(),
        path,
    };
    paths.into_iter().map(read).collect()
}

fn collect(folder: &Path, pages: &mut Vec<PathBuf>) {
    for path in folder
        .read_dir()
        .unwrap()
        .map(|entry| entry.unwrap().path())
    {
        if path.is_dir() {
            collect(&path, pages);
        } else if path.extension().is_some_and(|extension| extension == "md") {
            pages.push(path);
        }
    }
}

impl Page {
    /// The page cut at its code fences, each part with its info string; prose has `None`.
    fn parts(&self) -> Vec<(Option<&str>, Vec<&str>)> {
        let mut parts = vec![(None, Vec::new())];
        for line in self.text.lines() {
            let (info, lines) = parts.last_mut().unwrap();
            match line.trim_start().strip_prefix("```") {
                Some(opening) if info.is_none() => parts.push((Some(opening), Vec::new())),
                Some(_) => parts.push((None, Vec::new())),
                None => lines.push(line),
            }
        }
        parts
    }

    fn prose(&self) -> impl Iterator<Item = &str> {
        let parts = self.parts().into_iter();
        parts
            .filter(|(info, _)| info.is_none())
            .flat_map(|(_, lines)| lines)
    }
}
