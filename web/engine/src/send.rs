//! The writer, and transfers through the page's serial port.

use std::collections::VecDeque;
use std::io;

use js_sys::futures::{JsFuture, future_to_promise};
use js_sys::{Promise, Uint8Array};
use mkcpm::{Diskette, Port, Writer};
use serde::{Deserialize, Serialize};
use tsify::{Ts, Tsify};
use wasm_bindgen::prelude::*;

use crate::messages::{Failure, Message, Result, messages};

/// The real machine, and the disk for it if one has been chosen.
#[derive(Tsify, Deserialize)]
pub struct SendRequest {
    target: String,
    defines: Vec<(String, u16)>,
    #[serde(default, with = "serde_bytes")]
    #[tsify(type = "Uint8Array | undefined")]
    image: Option<Vec<u8>>,
}

/// The writer in each form, and what it would make of the disk.
#[derive(Tsify, Serialize)]
pub struct SendPlan {
    first: u16,
    last: u16,
    start: u16,
    #[serde(with = "serde_bytes")]
    #[tsify(type = "Uint8Array")]
    hex: Vec<u8>,
    #[serde(with = "serde_bytes")]
    #[tsify(type = "Uint8Array")]
    bin: Vec<u8>,
    #[serde(with = "serde_bytes")]
    #[tsify(type = "Uint8Array")]
    tap: Vec<u8>,
    formats: Vec<WriterFormat>,
    /// The one of them that the disk fits. Otherwise the messages say why there is none.
    format: Option<String>,
    messages: Vec<Message>,
}

#[derive(Tsify, Serialize)]
#[serde(rename_all = "camelCase")]
pub struct WriterFormat {
    name: String,
    /// The bytes of a transfer up to the end of each track.
    track_ends: Vec<usize>,
}

impl SendRequest {
    fn defines(&self) -> Vec<(&str, u16)> {
        let defines = self.defines.iter();
        defines.map(|(name, value)| (&**name, *value)).collect()
    }

    fn diskette(&self) -> Option<std::result::Result<Diskette, mkcpm::Error>> {
        let image = self.image.as_deref()?;
        Some(Diskette::new(image, &self.target, &self.defines()))
    }

    /// The writer that suits the disk, or else the machine's usual one.
    fn writer(&self, diskette: Option<&Diskette>) -> Result<Writer> {
        Ok(match diskette {
            Some(diskette) => diskette.writer().clone(),
            None => Writer::new(&self.target, &self.defines())?,
        })
    }
}

#[wasm_bindgen(js_name = planSend)]
pub fn plan_send(request: Ts<SendRequest>) -> Result<Ts<SendPlan>> {
    let request = request.to_rust()?;
    let (diskette, diagnostics) = match request.diskette() {
        Some(Ok(diskette)) => (Some(diskette.clone()), diskette.diagnostics()),
        Some(Err(error)) => (None, error.diagnostics()),
        None => (None, Vec::new()),
    };
    let writer = request.writer(diskette.as_ref())?;
    let described = |name: &str| {
        let (name, track_ends) = (name.into(), writer.track_ends(name)?);
        Ok(WriterFormat { name, track_ends })
    };
    let formats = writer.formats().into_iter().map(described);
    let plan = SendPlan {
        first: *writer.range().start(),
        last: *writer.range().end(),
        start: writer.start(),
        hex: writer.hex(),
        bin: writer.binary(),
        tap: writer.tape(),
        formats: formats.collect::<Result<_>>()?,
        format: diskette.map(|diskette| diskette.format().into()),
        messages: messages(&diagnostics),
    };
    Ok(plan.into_ts()?)
}

/// Gives the number of blocks that were repeated.
#[wasm_bindgen(js_name = writeDiskette, unchecked_return_type = "Promise<number>")]
pub fn write_diskette(request: Ts<SendRequest>, port: PagePort) -> Result<Promise> {
    let diskette = request.to_rust()?.diskette();
    let diskette = diskette.ok_or_else(|| Failure::new("no disk has been chosen"))??;
    Ok(future_to_promise(async move {
        let written = diskette.write(&mut Buffered::new(port)).await;
        Ok(written.map_err(Failure::from)?.into())
    }))
}

#[wasm_bindgen(js_name = readDiskette, unchecked_return_type = "Promise<Uint8Array>")]
pub fn read_diskette(request: Ts<SendRequest>, format: String, port: PagePort) -> Result<Promise> {
    let request = request.to_rust()?;
    let writer = request.writer(request.diskette().and_then(|it| it.ok()).as_ref())?;
    Ok(future_to_promise(async move {
        let read = writer.read(&mut Buffered::new(port), &format).await;
        Ok(Uint8Array::from(&read.map_err(Failure::from)?[..]).into())
    }))
}

#[wasm_bindgen(typescript_custom_section)]
const PAGE_PORT: &str = "
export interface PagePort {
    /** What has arrived: nothing after so much silence, and null once the user has cancelled. */
    read(milliseconds: number): Promise<Uint8Array | null>;
    write(bytes: Uint8Array): Promise<void>;
    confirm(question: string): Promise<boolean>;
    progress(bytes: number): void;
}";

#[wasm_bindgen]
extern "C" {
    #[wasm_bindgen(typescript_type = "PagePort")]
    pub type PagePort;
    #[wasm_bindgen(method)]
    fn read(this: &PagePort, milliseconds: u32) -> Promise;
    #[wasm_bindgen(method)]
    fn write(this: &PagePort, bytes: Uint8Array) -> Promise;
    #[wasm_bindgen(method)]
    fn confirm(this: &PagePort, question: &str) -> Promise;
    #[wasm_bindgen(method)]
    fn progress(this: &PagePort, bytes: usize);
}

/// The port is on another thread, so it hands over all that has arrived at once.
struct Buffered {
    port: PagePort,
    unread: VecDeque<u8>,
}

impl Buffered {
    fn new(port: PagePort) -> Self {
        let unread = VecDeque::new();
        Self { port, unread }
    }
}

impl Port for Buffered {
    async fn read(&mut self, milliseconds: u32) -> io::Result<Option<u8>> {
        if self.unread.is_empty() {
            let arrived = answer(self.port.read(milliseconds)).await?;
            let bytes = arrived.dyn_into::<Uint8Array>();
            self.unread = bytes.or(Err(io::ErrorKind::Interrupted))?.to_vec().into();
        }
        Ok(self.unread.pop_front())
    }

    async fn write(&mut self, bytes: &[u8]) -> io::Result<()> {
        answer(self.port.write(bytes.into())).await.map(drop)
    }

    async fn confirm(&mut self, question: &str) -> bool {
        let agreed = answer(self.port.confirm(question)).await;
        agreed.is_ok_and(|agreed| agreed == JsValue::TRUE)
    }

    fn progress(&mut self, bytes: usize) {
        self.port.progress(bytes);
    }
}

async fn answer(promise: Promise) -> io::Result<JsValue> {
    let reason = |thrown: JsValue| String::from(thrown.unchecked_into::<js_sys::Error>().message());
    (JsFuture::from(promise).await).map_err(|thrown| io::Error::other(reason(thrown)))
}
