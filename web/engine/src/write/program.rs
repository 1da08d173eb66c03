//! A source among the project's files, and what it assembles to.

use std::io;

use asm80::analysis::{MemoryFiles, Workspace};
use asm80::{Diagnostic, Dialect, Library, LibraryLoader};
use serde::Deserialize;
use tsify::{Ts, Tsify};
use wasm_bindgen::prelude::*;

use crate::build::MachineChoice;
use crate::files::NamedFile;
use crate::messages::{Failure, Result};

/// What is being worked on.
#[derive(Tsify, Deserialize)]
pub struct Sources {
    files: Vec<NamedFile>,
    main: String,
    #[tsify(optional)]
    dialect: Option<String>,
    /// The machine whose symbols and libraries `main` gets, if it is part of a boot disk.
    #[tsify(optional)]
    machine: Option<MachineChoice>,
}

pub enum Assembly {
    I8080(Box<asm80::Assembly>),
    I8086(Box<asm86::Assembly>),
}

impl Assembly {
    pub fn diagnostics(&self) -> &[Diagnostic] {
        match self {
            Self::I8080(assembly) => assembly.diagnostics(),
            Self::I8086(assembly) => assembly.diagnostics(),
        }
    }

    pub fn succeeded(&self) -> bool {
        match self {
            Self::I8080(assembly) => assembly.succeeded(),
            Self::I8086(assembly) => assembly.succeeded(),
        }
    }

    pub fn libraries(&self) -> &[String] {
        match self {
            Self::I8080(assembly) => assembly.libraries(),
            Self::I8086(assembly) => assembly.libraries(),
        }
    }

    pub fn listing(&self) -> Option<&[u8]> {
        match self {
            Self::I8080(assembly) => assembly.prn(),
            Self::I8086(assembly) => assembly.lst(),
        }
    }
}

/// What an assembly records besides the code and the diagnostics.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Detail {
    None,
    Listing,
    IndexedListing,
}

pub struct Program {
    pub main: String,
    source: Vec<u8>,
    asm80: asm80::Assembler,
    asm86: asm86::Assembler,
    target: Option<mkcpm::Target>,
    files: MemoryFiles,
    workspace: Workspace,
}

impl Program {
    pub fn new(sources: Ts<Sources>) -> Result<Self> {
        let sources = sources.to_rust()?;
        let (mut asm80, mut asm86) = (asm80::Assembler::new(), asm86::Assembler::new());
        if let Some(dialect) = sources.dialect {
            asm80.dialect(dialect.parse().map_err(Failure::new)?);
        }
        let target = sources
            .machine
            .as_ref()
            .map(MachineChoice::target)
            .transpose()?;
        for (name, value) in target.iter().flat_map(mkcpm::Target::symbols) {
            asm80.define_default(&name, value);
            asm86.define_default(&name, value);
        }
        for (name, value) in sources.machine.iter().flat_map(MachineChoice::defines) {
            asm80.define(name, value);
            asm86.define(name, value);
        }
        let (files, mut source) = (MemoryFiles::new(), Vec::new());
        for file in sources.files {
            if file.name == sources.main {
                source.clone_from(&file.bytes);
            }
            files.insert(file.name, file.bytes);
        }
        let mut workspace = Workspace::in_memory(&asm80, files.clone());
        asm86.add_to(&mut workspace);
        Ok(Self {
            main: sources.main,
            source,
            asm80,
            asm86,
            target,
            files,
            workspace,
        })
    }

    pub fn assemble(&self, detail: Detail) -> Assembly {
        let mut own = self.workspace.loader(&self.main);
        let mut loader = |name: &str| -> io::Result<_> {
            Ok(own.load(name)?.or_else(|| self.machine_library(name)))
        };
        let (is_listed, is_indexed) = (detail != Detail::None, detail == Detail::IndexedListing);
        let (name, source) = (&self.main, &self.source);
        if self.workspace.command(name) == "asm86" {
            let mut assembler = self.asm86.clone();
            assembler.listing(is_listed).index(is_indexed);
            Assembly::I8086(assembler.assemble_with(name, source, &mut loader).into())
        } else {
            let mut assembler = self.asm80.clone();
            assembler.listing(is_listed).index(is_indexed);
            Assembly::I8080(assembler.assemble_with(name, source, &mut loader).into())
        }
    }

    /// It joins the files, so that the workspace finds it too.
    fn machine_library(&self, name: &str) -> Option<Library> {
        let bytes = self.target.as_ref()?.source(name)?;
        self.files.insert(name, bytes.clone());
        Some(Library::new(name, bytes))
    }

    pub fn into_workspace(self) -> Workspace {
        // Only an assembly tells which of the machine's libraries are read.
        if self.target.is_some() {
            self.assemble(Detail::None);
        }
        self.workspace
    }
}

#[wasm_bindgen(js_name = dialectNames)]
pub fn dialect_names() -> Vec<String> {
    Dialect::ALL.iter().map(Dialect::to_string).collect()
}
