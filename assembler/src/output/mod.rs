pub(crate) mod code;
pub(crate) mod sym {
    #[derive(Clone, Copy, Debug)]
    pub(crate) struct Style;
    pub(crate) fn file(_: &crate::symbols::Catalogue, _: Style) -> Vec<u8> {
        Vec::new()
    }
}
