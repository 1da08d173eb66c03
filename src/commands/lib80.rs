//! The `lib80` command: LIB-80.

use std::collections::HashMap;
use std::path::PathBuf;
use std::process::ExitCode;
use std::slice;

use clap::Parser;
use link80::internal::rel::{self, Item, LARGEST_REL, Module, Name};

use super::arguments;
use super::link80::tail::{self, Tail};
use crate::files::{self, Outputs};
use crate::report::{self, Failure};

const EXTENSIONS: &[&str] = &["REL", "IRL"];

const MORE_HELP: &str = "\
Examples:
  lib80 'RT=A,B,C'            joins the modules of three files into RT.REL
  lib80 'RT[I]=A,B,C'         the same with an index, RT.IRL
  lib80 'NEW=RT(A,D-F)'       selects A, and the modules from D to F
  lib80 'NEW=RT<A=FIX,B=>'    replaces A by FIX.REL, and deletes B
  lib80 'RT[M]'               lists the modules; [P] adds their publics, and [D] every item";

/// Joins, selects, replaces, deletes and lists REL modules, as LIB-80 does.
#[derive(Parser)]
#[command(name = "lib80", version, after_help = MORE_HELP)]
struct Arguments {
    /// [OUT=]FILE(selected)<replaced>[switches],...
    #[arg(required = true, value_name = "TAIL")]
    tail: Vec<String>,
    /// Let the new library replace one of its inputs
    #[arg(long)]
    in_place: bool,
}

/// Runs the command.
pub fn main() -> ExitCode {
    let arguments = arguments::parse::<Arguments>();
    report::run(|| run(&arguments))
}

/// Each includes the ones before it.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Listing {
    Modules,
    Publics,
    Items,
}

#[derive(Default)]
struct Request {
    output: Option<String>,
    sources: Vec<Source>,
    listing: Option<Listing>,
    is_indexed: bool,
}

struct Source {
    file: String,
    /// Each is `A`, `A-B`, `A-` or `-B`. With none, every module is taken.
    selections: Vec<String>,
    /// A module, and the file that takes its place unless it is deleted.
    replacements: Vec<(String, Option<String>)>,
}

struct File {
    path: PathBuf,
    bytes: Vec<u8>,
}

fn run(arguments: &Arguments) -> Result<(), Failure> {
    let request = Request::parse(&arguments.tail)?;
    let mut opened = HashMap::new();
    for name in request.sources.iter().flat_map(Source::files) {
        let path = files::find(&tail::host_path(name), EXTENSIONS)?;
        let bytes = files::read(&path)?;
        opened.insert(name, File { path, bytes });
    }
    let modules = request.modules(&opened)?;
    let extension = if request.is_indexed { "IRL" } else { "REL" };
    let first = &opened[request.sources[0].file.as_str()].path;
    let path = match &request.output {
        Some(name) => Some(tail::named_output(name, extension)),
        None => (request.is_indexed).then(|| files::sibling(first, extension)),
    };
    if let Some(path) = path {
        let library = match request.is_indexed {
            true => rel::indexed_library(&modules).map_err(tail::in_file(&path))?,
            false => rel::plain_library(&modules),
        };
        let is_replaced = |file: &File| same_file::is_same_file(&file.path, &path).unwrap_or(false);
        if !arguments.in_place && opened.values().any(is_replaced) {
            return Err(Failure::input(format!(
                "the output would replace the input {}",
                path.display()
            ))
            .help("choose another name for it, or add --in-place"));
        }
        let mut outputs = Outputs::default();
        match arguments.in_place {
            true => outputs.add_only_copy(&path, &library)?,
            false => outputs.add(&path, &library)?,
        }
        outputs.commit()?;
    }
    request.listing.map_or(Ok(()), |detail| {
        (modules.iter()).try_for_each(|module| report::print(list(module, detail)))
    })
}

fn list(module: &Module, detail: Listing) -> String {
    let line = |item| match (detail, item) {
        (Listing::Items, item) => Some(format!("   {item}\n")),
        (Listing::Publics, Item::Entry(name)) => Some(format!("   {name}\n")),
        _ => None,
    };
    format!("{}\n", module.name) + &module.items().filter_map(line).collect::<String>()
}

impl Request {
    fn parse(arguments: &[String]) -> Result<Self, Failure> {
        let mut tail = Tail::new(arguments, EXTENSIONS);
        let mut request = Self::default();
        loop {
            let file = tail.word("a file name")?;
            tail.brackets(|switches| request.switches(switches))?;
            if request.output.is_none() && request.sources.is_empty() && tail.take('=') {
                request.output = Some(file);
                continue;
            }
            request.sources.push(Source::parse(file, &mut tail)?);
            tail.brackets(|switches| request.switches(switches))?;
            if !tail.take(',') && tail.is_empty() {
                break;
            }
        }
        if request.output.is_none() && request.listing.is_none() && !request.is_indexed {
            return Err(Failure::usage("there is nothing to do")
                .help("name a new library with OUT=, or list the modules with [M] or [P]"));
        }
        Ok(request)
    }

    fn modules<'a>(&self, opened: &'a HashMap<&str, File>) -> Result<Vec<Module<'a>>, Failure> {
        let (mut modules, mut size) = (Vec::new(), 0);
        for source in &self.sources {
            source.gather(opened, |module| {
                size += module.bytes.len();
                modules.push(module);
                (size < LARGEST_REL).then_some(()).ok_or_else(|| {
                    let (file, limit) = (&source.file, LARGEST_REL >> 20);
                    Failure::input(format!(
                        "with {file}, the library passes the limit of {limit} MiB"
                    ))
                })
            })?;
        }
        Ok(modules)
    }

    fn switches(&mut self, letters: &str) -> Result<(), String> {
        for letter in letters.chars() {
            match letter {
                'I' => self.is_indexed = true,
                'M' => self.listing = self.listing.max(Some(Listing::Modules)),
                'P' => self.listing = self.listing.max(Some(Listing::Publics)),
                'D' => self.listing = Some(Listing::Items),
                _ => return Err(format!("{letter} is no switch; they are D, I, M and P")),
            }
        }
        Ok(())
    }
}

impl Source {
    fn parse(file: String, tail: &mut Tail) -> Result<Self, Failure> {
        let (mut selections, mut replacements) = (Vec::new(), Vec::new());
        loop {
            if tail.take('(') {
                while selections.is_empty() || !tail.take(')') {
                    selections.push(tail.word("a module's name")?);
                    tail.take(',');
                }
            } else if tail.take('<') {
                while replacements.is_empty() || !tail.take('>') {
                    let module = tail.word("a module's name")?;
                    let file = if tail.take('=') {
                        tail.take_word()
                    } else {
                        Some(module.clone())
                    };
                    replacements.push((module, file));
                    tail.take(',');
                }
            } else {
                return Ok(Self {
                    file,
                    selections,
                    replacements,
                });
            }
        }
    }

    fn files(&self) -> impl Iterator<Item = &str> {
        let replacing = (self.replacements.iter()).filter_map(|(_, file)| file.as_deref());
        std::iter::once(self.file.as_str()).chain(replacing)
    }

    /// Hands each module that this source gives to `take`.
    fn gather<'a>(
        &self,
        opened: &'a HashMap<&str, File>,
        mut take: impl FnMut(Module<'a>) -> Result<(), Failure>,
    ) -> Result<(), Failure> {
        let file = &opened[self.file.as_str()];
        let all = file.modules()?;
        let selected = match &self.selections[..] {
            [] => vec![&all[..]],
            named => {
                (named.iter().map(|each| file.select(&all, each))).collect::<Result<_, _>>()?
            }
        };
        let mut replacing = HashMap::new();
        for (name, other) in &self.replacements {
            let old = all[file.position(&all, name)?].name;
            let new = other.as_deref().map(|other| opened[other].modules());
            replacing.insert(old, new.transpose()?.unwrap_or_default());
        }
        let replaced = (selected.into_iter().flatten()).flat_map(|old| {
            replacing
                .get(&old.name)
                .map_or(slice::from_ref(old), Vec::as_slice)
        });
        replaced.copied().try_for_each(&mut take)
    }
}

impl File {
    fn modules(&self) -> Result<Vec<Module<'_>>, Failure> {
        rel::modules(&self.bytes).map_err(tail::in_file(&self.path))
    }

    fn select<'a, 'b>(
        &self,
        all: &'b [Module<'a>],
        selection: &str,
    ) -> Result<&'b [Module<'a>], Failure> {
        let (first, last) = selection.split_once('-').unwrap_or((selection, selection));
        let from = &all[if first.is_empty() {
            0
        } else {
            self.position(all, first)?
        }..];
        if last.is_empty() {
            return Ok(from);
        }
        self.position(all, last)?;
        let end = self.position(from, last).map_err(|_| {
            Failure::input(format!(
                "in {}, {last} comes before {first}",
                self.path.display()
            ))
        })?;
        Ok(&from[..=end])
    }

    /// RMAC cuts a module's name to six characters, so the name of its file finds it too.
    fn position(&self, modules: &[Module], name: &str) -> Result<usize, Failure> {
        let find = |length: usize| {
            let wanted = &name.as_bytes()[..length.min(name.len())];
            (modules.iter()).position(|module| module.name.as_bytes().eq_ignore_ascii_case(wanted))
        };
        find(Name::LONGEST).or_else(|| find(6)).ok_or_else(|| {
            let path = self.path.display();
            Failure::input(format!("{path} has no module {name}"))
                .help(format!("lib80 '{path}[M]' lists its modules"))
        })
    }
}
