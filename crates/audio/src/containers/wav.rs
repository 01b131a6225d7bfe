//! WAV, also as RF64 and RIFX.

use cepstra_files::Result;
use cepstra_files::bytes::Order;

use super::chunks;
use super::wave_format::WaveFormat;
use crate::region::Region;
use crate::track::Content;

pub fn content(file: &mut Region) -> Result<Content> {
    let (format, order) = match file.bytes(0, 4)? {
        b"RIFF" => ("WAV", Order::Little),
        b"RIFX" => ("RIFX", Order::Big),
        _ => ("RF64", Order::Little),
    };
    let chunk = chunks::find(file, order, b"fmt ")?;
    let fields = file.bytes(chunk.start, chunk.len.min(40) as usize)?.to_vec();
    // On a pipe the fields are whole only once the next chunk has come.
    let data = chunks::find(file, order, b"data")?;
    let wave_format = WaveFormat::parse(&fields, order)?;

    let mut len = data.known_len();
    // A real size can look like a placeholder, but then the file agrees with it.
    if data.len > 0 && data.start + data.len == file.len() {
        len = Some(data.len);
    }
    if format == "RF64" && len.is_none() {
        let sizes = chunks::find(file, order, b"ds64")?;
        len = Some(order.number(file.bytes(sizes.start, 16)?, 8, 8))
            .filter(|len| (1..i64::MAX as u64).contains(len));
    }
    wave_format.content(file, format, data.start, len)
}
