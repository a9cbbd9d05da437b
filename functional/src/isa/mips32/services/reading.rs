//! The services that read standard input. MARS takes a whole line for each and is strict; SPIM makes the best of anything.

use std::str::FromStr;

use tandem_shared::text::quote;

use crate::host::Host;
use crate::isa::mips32::fault::Fault;
use crate::isa::mips32::memory_map::DATA;
use crate::isa::mips32::simulator::Simulator;

/// SPIM looks for a number in no more of a line than this, and leaves the rest.
const SPIM_LINE_BYTES: usize = 255;

fn mars_line(host: &mut Host) -> Result<Vec<u8>, Fault> {
    host.read_line()?.ok_or(Fault::EndOfInput)
}

/// What `parse` makes of the next line, which should be `wanted`.
fn mars_number<T>(host: &mut Host, wanted: &'static str, parse: fn(&str) -> Option<T>) -> Result<T, Fault> {
    let line = mars_line(host)?;
    let line = String::from_utf8_lossy(&line);
    let text = line.trim_matches(|character| character <= ' ');
    let found = || if text.is_empty() { "an empty line".to_owned() } else { quote(text) };
    parse(text).ok_or_else(|| Fault::BadInput { wanted, found: found().into() })
}

/// Java spells its words out, and lets a number end in the letter of its type.
fn java_real<T: FromStr>(text: &str) -> Option<T> {
    let unsigned = text.strip_prefix(['+', '-']).unwrap_or(text);
    if unsigned.starts_with(char::is_alphabetic) {
        return text.parse().ok().filter(|_| matches!(unsigned, "NaN" | "Infinity"));
    }
    text.strip_suffix(['f', 'F', 'd', 'D']).unwrap_or(text).parse().ok()
}

/// The longest start of the next line that is a number, as C's `atol` and `atof` find it; otherwise 0.
fn spim_number<T: FromStr + Default>(host: &mut Host) -> Result<T, Fault> {
    let line = host.read_within_line(SPIM_LINE_BYTES)?;
    let line = String::from_utf8_lossy(&line);
    let text = line.trim_ascii();
    Ok((1..=text.len()).rev().find_map(|end| text.get(..end)?.parse().ok()).unwrap_or_default())
}

pub(super) fn integer(host: &mut Host, simulator: Simulator) -> Result<i32, Fault> {
    match simulator {
        Simulator::Mars => mars_number(host, "an integer of 32 bits", |text| text.parse().ok()),
        Simulator::Spim => Ok(spim_number::<i128>(host)?.clamp(i64::MIN.into(), i64::MAX.into()) as i32),
    }
}

pub(super) fn float(host: &mut Host, simulator: Simulator) -> Result<f32, Fault> {
    match simulator {
        Simulator::Mars => mars_number(host, "a float", java_real),
        Simulator::Spim => Ok(spim_number::<f64>(host)? as f32),
    }
}

pub(super) fn double(host: &mut Host, simulator: Simulator) -> Result<f64, Fault> {
    match simulator {
        Simulator::Mars => mars_number(host, "a double", java_real),
        Simulator::Spim => spim_number(host),
    }
}

pub(super) fn character(host: &mut Host, simulator: Simulator) -> Result<i32, Fault> {
    match simulator {
        Simulator::Mars => {
            let empty = || Fault::BadInput { wanted: "a character", found: "an empty line".into() };
            Ok((*mars_line(host)?.first().ok_or_else(empty)?).into())
        }
        Simulator::Spim => Ok(host.read_within_line(1)?.first().map_or(b'\n' as i8, |&byte| byte as i8).into()),
    }
}

/// What goes into a buffer of `size` bytes: as much of the line and its end as fits, and then a zero.
pub(super) fn string(host: &mut Host, size: i32, simulator: Simulator) -> Result<Vec<u8>, Fault> {
    let size = (size.max(0) as usize).min(DATA.len() + 1);
    let room = size.saturating_sub(1);
    let mut bytes = match simulator {
        Simulator::Mars => [&mars_line(host)?[..], b"\n"].concat(),
        Simulator::Spim => host.read_within_line(room)?,
    };
    bytes.truncate(room);
    bytes.extend((size > 0).then_some(0));
    Ok(bytes)
}
