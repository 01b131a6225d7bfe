//! One decoder for each codec, behind the Cargo feature of its name.

#[cfg(feature = "aac")]
mod aac;
#[cfg(feature = "aac")]
mod aac_noise;
#[cfg(feature = "adpcm")]
mod adpcm;
#[cfg(feature = "alac")]
mod alac;
mod decoder;
#[cfg(feature = "flac")]
mod flac;
#[cfg(feature = "flac")]
mod flac_subframe;
#[cfg(feature = "mp2")]
mod mp2;
#[cfg(feature = "mp3")]
mod mp3;
#[cfg(feature = "opus")]
mod opus;
mod pcm;
#[cfg(any(feature = "aac", feature = "adpcm", feature = "alac", feature = "vorbis"))]
mod planar;
#[cfg(feature = "vorbis")]
mod vorbis;
#[cfg(feature = "vorbis")]
mod vorbis_setup;

pub(super) use self::decoder::{Decoder, Opened};
use cepstra_files::{Error, Result};

use super::containers::frame_header::{Header, Layer};
use super::region::Region;
use super::track::{Batch, Codec, Track};

/// Runs the expression if the feature is on, and else refuses the codec by name.
macro_rules! with_feature {
    ($feature:literal, $name:literal, $open:expr) => {{
        #[cfg(feature = $feature)]
        let opened = $open;
        #[cfg(not(feature = $feature))]
        let opened = Err(Error::codec($name));
        opened
    }};
}

pub(super) fn open(file: &mut Region, track: &Track) -> Result<Opened> {
    match &track.codec {
        Codec::Aac(config) => {
            with_feature!("aac", "AAC", aac::open(Some(config), &first_packets(file, track)?))
        }
        Codec::Adts => with_feature!("aac", "AAC", aac::open(None, &first_packets(file, track)?)),
        Codec::Adpcm(format) => with_feature!("adpcm", "ADPCM", adpcm::open(*format)),
        Codec::Alac(config) => with_feature!("alac", "ALAC", alac::open(config)),
        Codec::Flac(stream_info) => with_feature!("flac", "FLAC", flac::open(stream_info)),
        Codec::Mpeg => {
            let header = match &first_packets(file, track)?[..] {
                // An empty recording still has the frame of its encoder's summary.
                [] => Header::parse(file.bytes(0, Header::MOST_BYTES)?),
                packets => packets.iter().find_map(|packet| Header::parse(packet)),
            };
            let header = header.ok_or_else(|| Error::codec("damaged or unusual MPEG"))?;
            match header.layer {
                Layer::Three => with_feature!("mp3", "MP3", Ok(mp3::open(header))),
                Layer::Two => with_feature!("mp2", "MP2", Ok(mp2::open(header))),
                Layer::One | Layer::Adts => Err(Error::codec("this kind of MPEG")),
            }
        }
        Codec::Opus(head) => with_feature!("opus", "Opus", opus::open(head)),
        Codec::Pcm(format) => pcm::open(*format, None),
        Codec::Shorten(format) => {
            with_feature!("shorten", "shorten", pcm::open(*format, Some("shorten")))
        }
        Codec::Vorbis { identification, setup } => {
            with_feature!("vorbis", "Vorbis", vorbis::open(identification, setup))
        }
    }
}

/// For the codecs whose packets tell more than their header does.
fn first_packets(file: &mut Region, track: &Track) -> Result<Vec<Vec<u8>>> {
    const ENOUGH: usize = 16;
    let mut demuxer = track.demuxer.clone();
    let mut packets = Vec::new();
    let mut batch = Batch::default();
    while packets.len() < ENOUGH && demuxer.next(file, &mut batch)?.is_none() {
        packets.extend(batch.iter().map(<[u8]>::to_vec));
        batch.clear();
    }
    Ok(packets)
}
