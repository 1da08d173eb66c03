use std::fmt::Debug;
use std::io;
use std::ops::RangeInclusive;
use std::path::Path;

use mkcpm::{Diagnostic, Diskette, Error, Port, Writer};

released! {
    Writer: [Send + Sync + Unpin + Clone + Debug]
    fn new(target: impl AsRef<Path>, defines: &[(&str, u16)]) -> Result<Self, Error>;
    fn range(&self) -> RangeInclusive<u16>;
    fn start(&self) -> u16;
    fn hex(&self) -> Vec<u8>;
    fn binary(&self) -> Vec<u8>;
    fn tape(&self) -> Vec<u8>;
    fn formats(&self) -> Vec<&str>;
    fn track_ends(&self, format: &str) -> Result<Vec<usize>, Error>;
    fn read(&self, port: &mut impl Port, format: &str) -> impl Future<Output = Result<Vec<u8>, Error>>;
}

released! {
    Diskette: [Send + Sync + Unpin + Clone + Debug]
    fn new(image: impl Into<Vec<u8>>, target: impl AsRef<Path>, defines: &[(&str, u16)]) -> Result<Self, Error>;
    fn writer(&self) -> &Writer;
    fn format(&self) -> &str;
    fn diagnostics(&self) -> Vec<Diagnostic>;
    fn write(&self, port: &mut impl Port) -> impl Future<Output = Result<usize, Error>>;
}

/// A user's port has these methods and no others.
struct Own;

impl Port for Own {
    async fn read(&mut self, _milliseconds: u32) -> io::Result<Option<u8>> {
        Ok(None)
    }

    async fn write(&mut self, _bytes: &[u8]) -> io::Result<()> {
        Ok(())
    }

    async fn confirm(&mut self, _question: &str) -> bool {
        false
    }

    fn progress(&mut self, _bytes: usize) {}
}

fn transfers_can_move_between_threads(diskette: &Diskette, port: &mut Own) {
    fn is_send(_: impl Send) {}
    is_send(diskette.write(port));
    is_send(diskette.writer().read(port, ""));
}
