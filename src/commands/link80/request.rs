//! LINK-80's command tail: `[OUT=]FILE[switches],...`.

use link80::{Layout, ProgramKind};

use super::tail::{Tail, hex_value};
use crate::report::Failure;

/// The extensions that are tried for an input without one.
pub const EXTENSIONS: &[&str] = &["REL", "IRL", "HEX"];

pub struct NamedInput {
    pub name: String,
    pub is_searched: bool,
}

#[derive(Default)]
pub struct Request {
    pub output: Option<String>,
    pub inputs: Vec<NamedInput>,
    pub layout: Layout,
    pub omits_map: bool,
    pub omits_sym: bool,
    pub omits_program: bool,
}

impl Request {
    pub fn parse(arguments: &[String]) -> Result<Self, Failure> {
        let mut tail = Tail::new(arguments, EXTENSIONS);
        let mut request = Self::default();
        loop {
            let name = tail.word("a file name")?;
            let mut is_searched = false;
            tail.brackets(|switch| {
                is_searched |= switch == "S";
                request.switch(switch)
            })?;
            if request.output.is_none() && request.inputs.is_empty() && tail.take('=') {
                request.output = Some(name);
                continue;
            }
            request.inputs.push(NamedInput { name, is_searched });
            if tail.take('(') {
                return Err(tail.mistake("link80 does not build overlays (OVL files)"));
            }
            if !tail.take(',') && tail.is_empty() {
                return Ok(request);
            }
        }
    }

    fn switch(&mut self, switch: &str) -> Result<(), String> {
        let layout = &mut self.layout;
        match switch.as_bytes() {
            // `A` saves LINK-80 memory, at no change to its output.
            b"S" | b"A" => {}
            b"B" => (layout.kind, layout.banked) = (ProgramKind::Spr, true),
            b"Q" => layout.list_hidden = true,
            b"OC" => layout.kind = ProgramKind::Com,
            b"OP" => layout.kind = ProgramKind::Prl,
            b"OS" => layout.kind = ProgramKind::Spr,
            b"OR" => layout.kind = ProgramKind::Rsp,
            b"NL" | b"$CZ" => self.omits_map = true,
            b"NR" | b"$SZ" => self.omits_sym = true,
            b"$OZ" => self.omits_program = true,
            // These choose drives and devices.
            [b'$', b'C' | b'I' | b'L' | b'O' | b'S', b'A'..=b'Y'] => {}
            [b'L', ..] => layout.load_address = Some(hex_value(switch)?),
            [b'P', ..] => layout.code_origin = Some(hex_value(switch)?),
            [b'D', ..] => layout.data_origin = Some(hex_value(switch)?),
            [b'M', ..] => layout.extra_memory = hex_value(switch)?,
            [b'G', _, ..] => layout.start_symbol = Some(switch[1..].to_owned()),
            _ => {
                return Err(format!(
                    "{switch} is no switch; they are A, B, Dhhhh, Gname, Lhhhh, Mhhhh, NL, NR, \
                     OC, OP, OR, OS, Phhhh, Q and S"
                ));
            }
        }
        Ok(())
    }
}
