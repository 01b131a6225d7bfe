//! Apple's Core Audio Format.

use cepstra_files::bytes::Order::{Big, Little};
use cepstra_files::{Error, Result, require};

use super::mp4;
use crate::limits;
use crate::pcm::{Coding, Layout, Pcm};
use crate::region::Region;
use crate::track::{Batch, Codec, Content, Demuxer, Ending, Track};

pub fn content(file: &mut Region) -> Result<Content> {
    let description = file.bytes(20, 32)?.to_vec();
    require!(description.len() == 32, "the `desc` chunk is cut short");
    let field = |start| Big.number(&description, start, 4);
    let sample_rate = f64::from_bits(Big.number(&description, 0, 8)).round();
    let flags = field(12);
    let channels = field(24);
    let bytes = field(16) / channels.max(1);

    let coding = match &description[8..12] {
        b"lpcm" if flags & 1 == 1 => Coding::float(bytes)?,
        b"lpcm" => Coding::signed(bytes)?,
        b"ulaw" => Coding::MuLaw,
        b"alaw" => Coding::ALaw,
        b"alac" => return alac_track(file, sample_rate).map(Content::Packets),
        other => return Err(Error::codec(format_args!("{} in CAF", mp4::codec_name(other)))),
    };
    let order = if flags & 2 == 0 { Big } else { Little };
    let pcm = Pcm { sample_rate: sample_rate as u64, channels, coding, order };
    // The samples follow a count of edits.
    let (start, len) = find(file, "data")?;
    let len = len.and_then(|len| len.checked_sub(4)).filter(|&len| len > 0);
    Ok(Content::Samples(Layout { format: "CAF", pcm, start: start + 4, len }))
}

fn alac_track(file: &mut Region, sample_rate: f64) -> Result<Track> {
    let (start, len) = find(file, "kuki")?;
    let codec = Codec::alac(file.bytes(start, len.unwrap_or(0).min(256) as usize)?)?;
    let (table, _) = find(file, "pakt")?;
    let counts = file.bytes(table, 24)?;
    let left = Big.number(counts, 0, 8);
    let valid = Big.number(counts, 8, 8) as f64;
    let priming = Big.number(counts, 16, 4) as f64;
    let (data, _) = find(file, "data")?;

    let packets = Listed { size_position: table + 24, position: data + 4, left };
    let mut track = Track::new("CAF", codec, packets);
    if valid > 0.0 {
        track.kept = priming / sample_rate..(priming + valid) / sample_rate;
    }
    Ok(track)
}

/// The start of a chunk's content, and its size if the writer knew it.
fn find(file: &mut Region, name: &str) -> Result<(u64, Option<u64>)> {
    let mut position = 8;
    for _ in 0..limits::CHUNKS {
        let head = file.bytes(position, 12)?;
        require!(head.len() == 12, "the file ends before its `{name}` chunk");
        let len = Big.number(head, 4, 8);
        position += 12;
        if head.starts_with(name.as_bytes()) {
            return Ok((position, Some(len).filter(|&len| len < 1 << 62)));
        }
        position = position.saturating_add(len);
    }
    Err(Error::content(format_args!(
        "there is no `{name}` chunk among the first {}",
        limits::CHUNKS
    )))
}

/// Packets whose sizes are in a table, at seven bits to the byte.
#[derive(Clone)]
struct Listed {
    size_position: u64,
    position: u64,
    left: u64,
}

impl Demuxer for Listed {
    fn next(&mut self, file: &mut Region, batch: &mut Batch) -> Result<Option<Ending>> {
        if self.left == 0 {
            return Ok(Ending::at(self.position));
        }
        let digits = file.bytes(self.size_position, 3)?;
        let Some(last) = digits.iter().position(|&byte| byte < 0x80) else {
            return Ok(Ending::early(file));
        };
        let len = digits[..=last].iter().fold(0, |len, &byte| len << 7 | usize::from(byte & 0x7F));
        if len == 0 || self.position + len as u64 > file.len() {
            return Ok(Ending::early(file));
        }
        batch.push(file.bytes(self.position, len)?);
        self.size_position += last as u64 + 1;
        self.position += len as u64;
        self.left -= 1;
        Ok(None)
    }
}
