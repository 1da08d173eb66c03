//! Links between pages, which mdBook does not check.

use std::path::Path;

use crate::{Page, pages, support};

#[test]
fn every_link_leads_to_a_page_and_a_heading() {
    let mut dead = Vec::new();
    for page in pages() {
        for link in links(&page).filter(|link| !link.contains("://")) {
            if !is_alive(&page.path, link) {
                dead.push(format!("{}: {link}", page.path.display()));
            }
        }
    }
    assert!(dead.is_empty(), "dead links:\n{}", dead.join("\n"));
}

#[test]
fn every_page_is_in_the_summary() {
    let book = support::checkout("book/src");
    let summary = std::fs::read_to_string(book.join("SUMMARY.md")).unwrap();
    for page in pages() {
        if let Ok(name) = page.path.strip_prefix(&book) {
            let name = name.to_string_lossy().replace('\\', "/");
            assert!(
                name == "SUMMARY.md" || summary.contains(&format!("({name})")),
                "{name}"
            );
        }
    }
}

fn links(page: &Page) -> impl Iterator<Item = &str> {
    (page.prose())
        .flat_map(|line| line.split('`').step_by(2))
        .flat_map(|text| text.split("](").skip(1))
        .filter_map(|tail| Some(tail.split_once(')')?.0))
}

fn is_alive(from: &Path, link: &str) -> bool {
    let (file, anchor) = link.split_once('#').unwrap_or((link, ""));
    let target = match file {
        "" => from.to_owned(),
        _ => from.with_file_name(file),
    };
    let book = support::checkout("book/src").canonicalize().unwrap();
    let Ok(path) = target.canonicalize() else {
        return false;
    };
    // The built book holds nothing from outside its own folder.
    if from.canonicalize().unwrap().starts_with(&book) && !path.starts_with(&book) {
        return false;
    }
    anchor.is_empty() || {
        let text = std::fs::read_to_string(&path).unwrap();
        (Page { path, text }.prose()).any(|line| line.starts_with('#') && anchor_of(line) == anchor)
    }
}

fn anchor_of(heading: &str) -> String {
    let title = heading.trim_start_matches('#').trim().to_lowercase();
    (title.replace(' ', "-").chars())
        .filter(|&c| c.is_alphanumeric() || c == '-' || c == '_')
        .collect()
}
