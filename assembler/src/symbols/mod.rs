pub(crate) mod keywords {
    pub fn reserved_words() -> impl Iterator<Item = &'static str> {
        std::iter::empty()
    }
}
#[derive(Debug, Default)]
pub(crate) struct Catalogue;
impl Catalogue {
    pub fn value_of(&self, _: &str) -> Option<u16> {
        None
    }
    pub fn mentions(&self, _: &str) -> bool {
        false
    }
    pub fn symbols(&self) -> Vec<crate::Symbol> {
        Vec::new()
    }
}
