//! Names for the formats that we leave to ffmpeg.

use cepstra_files::Result;
use cepstra_files::bytes::Order::{Big, Little};
use memchr::memmem;

use super::{frames, wave_format};
use crate::region::Region;

const SIGNATURES: [(&[u8], &str); 23] = [
    (b"#!AMR", "AMR"),
    (b"#!SILK", "SILK"),
    (b"\x02#!SILK", "SILK"),
    (b"wvpk", "WavPack"),
    (b"\x30\x26\xB2\x75", "WMA"),
    (b"FLV\x01", "FLV"),
    (b"MAC \x96\x0F", "Monkey's"),
    (b"TTA1", "TTA"),
    (b"tBaK", "TAK"),
    (b"MPCK", "Musepack"),
    (b"DSD \x1C\0", "DSD"),
    (b"FRM8", "DSD"),
    (b".RMF", "RealMedia"),
    (b".ra\xFD", "RealAudio"),
    (b"Creative Voice", "VOC"),
    (b".SoX", "SoX"),
    (b"\x02dss", "DSS"),
    (b"\x03dss", "DSS"),
    (b"nut/multimedia", "NUT"),
    (b"\x06\x0E\x2B\x34\x02\x05", "MXF"),
    (b"\x7F\xFE\x80\x01", "DTS"),
    // Their first four bytes also start an HTK file of 442 frames.
    (b"\0\0\x01\xBA\x21", "MPEG-PS"),
    (b"\0\0\x01\xBA\x44", "MPEG-PS"),
];

/// The format of a file whose signature leaves no doubt.
pub fn certain(file: &mut Region) -> Result<Option<String>> {
    let head = file.bytes(0, 1 << 14)?;
    if head.starts_with(b"RIFF") && head.get(8..12) == Some(b"AVI ") {
        let tag = memmem::find(head, b"auds").and_then(|stream| {
            memmem::find(&head[stream..], b"strf").map(|at| Little.number(head, stream + at + 8, 2))
        });
        return Ok(Some(tag.map_or("AVI".into(), |tag| wave_format::codec_name(tag) + " in AVI")));
    }
    // A list of files may start with any four letters.
    let is_binary = head.contains(&0);
    let found =
        SIGNATURES.iter().find(|(mark, _)| head.starts_with(mark) && (is_binary || mark.len() > 4));
    Ok(found.map(|&(_, name)| name.into()))
}

/// The format of a file that has only a pattern, which raw samples could have too.
pub fn likely(file: &mut Region) -> Result<Option<&'static str>> {
    if frames::are_of_layer_one(file)? {
        return Ok(Some("MPEG Audio Layer 1"));
    }
    let len = file.len();
    let head = file.bytes(0, 1 << 15)?;
    let repeats = |start: usize, step: usize, count: usize, is_mark: fn(u8) -> bool| {
        (0..count).all(|n| head.get(start + n * step).is_some_and(|&byte| is_mark(byte)))
    };
    // Camcorders put four bytes of time before each packet.
    for (start, step) in [(0, 188), (4, 192)] {
        let mut packets = head.get(start..).unwrap_or_default().chunks_exact(step);
        let has_program_table = packets.clone().any(|packet| packet.starts_with(b"\x47\x40\0"));
        if has_program_table && repeats(start, step, 5, |byte| byte == 0x47) {
            return Ok(Some(packets.find_map(transport_codec).unwrap_or("MPEG-TS")));
        }
    }
    // GSM frames have 33 bytes, and each starts with the same four bits.
    if len.is_multiple_of(33) && repeats(0, 33, 8, |byte| byte >> 4 == 0xD) {
        return Ok(Some("GSM 6.10"));
    }
    Ok(match *head {
        [0x0B, 0x77, _, _, _, version, ref rest @ ..]
            if rest.windows(6).any(|next| next[..2] == head[..2] && next[5] == version) =>
        {
            Some(if version >> 3 <= 10 { "AC-3" } else { "E-AC-3" })
        }
        [0x56, 0xE0..=0xFF, ..]
            if head.get(3 + (Big.number(head, 1, 2) & 0x1FFF) as usize) == Some(&0x56) =>
        {
            Some("AAC in LATM")
        }
        _ => None,
    })
}

/// The first audio codec in a packet of a transport stream, if it holds a program's map.
fn transport_codec(packet: &[u8]) -> Option<&'static str> {
    let starts_a_table = packet[1] & 0x40 != 0 && packet[3] & 0x30 == 0x10;
    let table = packet.get(5 + usize::from(packet[4])..).filter(|_| starts_a_table)?;
    if table.first() != Some(&2) {
        return None;
    }
    let len = |bytes: &[u8], at: usize| (Big.number(bytes, at, 2) & 0xFFF) as usize;
    let mut streams = table.get(12 + len(table, 10)..)?;
    loop {
        match streams.first()? {
            0x03 | 0x04 => return Some("MP2 or MP3 in MPEG-TS"),
            0x0F | 0x11 => return Some("AAC in MPEG-TS"),
            0x81 | 0x87 => return Some("AC-3 in MPEG-TS"),
            _ => streams = streams.get(5 + len(streams, 3)..)?,
        }
    }
}
