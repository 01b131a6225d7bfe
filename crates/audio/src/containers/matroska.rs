//! The header of a Matroska or WebM file (RFC 9559).

use cepstra_files::bytes::Order::{Big, Little};
use cepstra_files::{Error, Result, require};

use super::ebml::{self, Element, child, unsigned};
use super::matroska_blocks::{Blocks, CLUSTER, SEGMENT, unlace_xiph};
use super::wave_format::WaveFormat;
use crate::limits;
use crate::pcm::{Coding, Pcm};
use crate::region::Region;
use crate::remarks::Remarks;
use crate::track::{Codec, OpusHead, Track};

const INFO: u64 = 0x1549_A966;
const TIMESTAMP_SCALE: u64 = 0x2A_D7B1;
const TRACKS: u64 = 0x1654_AE6B;
const TRACK_ENTRY: u64 = 0xAE;
const TRACK_NUMBER: u64 = 0xD7;
const TRACK_TYPE: u64 = 0x83;
const FLAG_ENABLED: u64 = 0xB9;
const FLAG_DEFAULT: u64 = 0x88;
const CODEC_ID: u64 = 0x86;
const CODEC_PRIVATE: u64 = 0x63A2;
const CODEC_DELAY: u64 = 0x56AA;
const CONTENT_ENCODINGS: u64 = 0x6D80;
const CONTENT_ENCODING: u64 = 0x6240;
const COMPRESSION: u64 = 0x5034;
const COMPRESSION_ALGORITHM: u64 = 0x4254;
const COMPRESSION_SETTINGS: u64 = 0x4255;
const ENCRYPTION: u64 = 0x5035;
const AUDIO: u64 = 0xE1;
const SAMPLING_FREQUENCY: u64 = 0xB5;
const CHANNELS: u64 = 0x9F;
const BIT_DEPTH: u64 = 0x6264;

pub fn track(file: &mut Region, remarks: &mut Remarks) -> Result<Track> {
    let header = Header::read(file)?;
    let entries: Vec<&[u8]> = ebml::children(&header.tracks, TRACK_ENTRY)
        .filter(|entry| unsigned(entry, TRACK_TYPE) == Some(2))
        .collect();
    require!(!entries.is_empty(), "there is no audio track");
    let is_default = |entry: &&[u8]| {
        [FLAG_ENABLED, FLAG_DEFAULT].iter().all(|&flag| unsigned(entry, flag) != Some(0))
    };
    let chosen = entries.iter().position(is_default).unwrap_or(0);
    remarks.note_track(chosen, entries.len());
    let entry = entries[chosen];

    let number = unsigned(entry, TRACK_NUMBER).unwrap_or(0);
    let tick = unsigned(&header.info, TIMESTAMP_SCALE).unwrap_or(1_000_000) as f64 / 1e9;
    let blocks =
        Blocks::new(number, tick, stripped_bytes(entry)?, header.segment_start, header.segment_end);
    let has_others = ebml::children(&header.tracks, TRACK_ENTRY).count() > 1;
    let lead = if has_others { blocks.clone().lead(file)? } else { 0.0 };
    let mut track = Track { lead, ..Track::new("Matroska", codec(entry)?, blocks) };
    // These two have their own ways to tell it.
    if !matches!(track.codec, Codec::Opus(_) | Codec::Vorbis { .. }) {
        track.kept.start = unsigned(entry, CODEC_DELAY).unwrap_or(0) as f64 / 1e9;
    }
    Ok(track)
}

#[derive(Default)]
struct Header {
    info: Vec<u8>,
    tracks: Vec<u8>,
    segment_start: u64,
    segment_end: Option<u64>,
}

impl Header {
    fn read(file: &mut Region) -> Result<Self> {
        let mut header = Self::default();
        let mut position = 0;
        for _ in 0..limits::CHUNKS {
            let Some(element) = Element::parse(file.bytes(position, ebml::MOST_HEADER_BYTES)?)
            else {
                break;
            };
            position += element.header_len;
            if element.id == SEGMENT && header.segment_start == 0 {
                header.segment_start = position;
                header.segment_end = element.len.map(|len| position + len);
                continue;
            }
            let Some(len) = element.len else { break };
            let most = len.min(limits::PACKET_BYTES as u64) as usize;
            match element.id {
                INFO => header.info = file.bytes(position, most)?.to_vec(),
                TRACKS => header.tracks = file.bytes(position, most)?.to_vec(),
                CLUSTER if !header.tracks.is_empty() => break,
                _ => {}
            }
            position += len;
        }
        require!(
            header.segment_start > 0 && !header.tracks.is_empty(),
            "the Matroska header is damaged or cut short: it lists no tracks"
        );
        Ok(header)
    }
}

/// The bytes that all packets start with, and that the writer took off them.
fn stripped_bytes(entry: &[u8]) -> Result<&[u8]> {
    const STRIPPING: u64 = 3;
    let mut stripped = &[][..];
    for encoding in
        ebml::children(child(entry, CONTENT_ENCODINGS).unwrap_or_default(), CONTENT_ENCODING)
    {
        if child(encoding, ENCRYPTION).is_some() {
            return Err(Error::codec("encrypted"));
        }
        let Some(compression) = child(encoding, COMPRESSION) else { continue };
        stripped = child(compression, COMPRESSION_SETTINGS).unwrap_or_default();
        if unsigned(compression, COMPRESSION_ALGORITHM) != Some(STRIPPING) || stripped.len() > 64 {
            return Err(Error::codec("Matroska's compressed"));
        }
    }
    Ok(stripped)
}

fn codec(entry: &[u8]) -> Result<Codec> {
    let id = String::from_utf8_lossy(child(entry, CODEC_ID).unwrap_or_default());
    let private = child(entry, CODEC_PRIVATE).unwrap_or_default();
    let audio = child(entry, AUDIO).unwrap_or_default();
    let bytes = unsigned(audio, BIT_DEPTH).unwrap_or(16).div_ceil(8);
    let pcm = |coding, order| {
        let sample_rate = ebml::float(audio, SAMPLING_FREQUENCY).unwrap_or(8000.0).round() as u64;
        let channels = unsigned(audio, CHANNELS).unwrap_or(1);
        Codec::Pcm(Pcm { sample_rate, channels, coding, order })
    };
    let after = |len: usize| private.get(len..).unwrap_or_default();
    Ok(match id.trim_end_matches('\0') {
        "A_OPUS" => Codec::Opus(OpusHead::parse(after(8), Little)?),
        "A_VORBIS" => match unlace_xiph(private).as_deref() {
            Some([identification, _, setup]) => {
                Codec::Vorbis { identification: identification.to_vec(), setup: setup.to_vec() }
            }
            _ => return Err(Error::content("the Vorbis header is damaged or cut short")),
        },
        "A_FLAC" => Codec::Flac(after(8).to_vec()),
        "A_ALAC" => Codec::alac(private)?,
        "A_MPEG/L2" | "A_MPEG/L3" => Codec::Mpeg,
        id if id.starts_with("A_AAC") => Codec::Aac(private.to_vec()),
        "A_PCM/INT/LIT" | "A_PCM/INT/BIG" if bytes == 1 => pcm(Coding::Unsigned8, Little),
        "A_PCM/INT/LIT" => pcm(Coding::signed(bytes)?, Little),
        "A_PCM/INT/BIG" => pcm(Coding::signed(bytes)?, Big),
        "A_PCM/FLOAT/IEEE" => pcm(Coding::float(bytes)?, Little),
        "A_MS/ACM" => match WaveFormat::parse(private, Little)? {
            WaveFormat::Pcm(pcm) => Codec::Pcm(pcm),
            WaveFormat::Adpcm(_) => return Err(Error::codec("ADPCM in Matroska")),
            WaveFormat::Mpeg => return Err(Error::codec("MPEG in Matroska's WAV mode")),
        },
        "A_AC3" => return Err(Error::codec("AC-3")),
        "A_EAC3" => return Err(Error::codec("E-AC-3")),
        other => return Err(Error::codec(other.trim_start_matches("A_").escape_debug())),
    })
}
