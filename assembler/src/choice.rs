use crate::*;
pub(crate) fn assemble(_: &Assembler, _: &str, _: &[u8], _: &mut dyn LibraryLoader) -> Assembly {
    Assembly {
        dialect: Dialect::Mac,
        diagnostics: vec![Diagnostic::error(
            "the assembler's passes are not written yet",
        )],
        code: Default::default(),
        rel: None,
        prn: None,
        sym: None,
        catalogue: Default::default(),
        symbols: Default::default(),
        index: None,
        libraries: Vec::new(),
    }
}
