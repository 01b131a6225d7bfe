//! AAC. `symphonia` is the faster for plain mono and stereo, and `rusty_aac` reads all the rest.

use cepstra_files::{Error, Result};
use rusty_aac::config::StreamConfig;
use rusty_aac::{AacDecoder, AudioSpecificConfig};
use symphonia::core::codecs::audio::well_known::CODEC_ID_AAC;

use super::aac_noise::{Bands, first_channels_bands};
use super::decoder::{Decoder, Opened};
use super::planar::{Planar, parameters};
use crate::block::{Block, Samples};
use crate::containers::frame_header::Header;

const LOW_COMPLEXITY: u8 = 2;

/// `config` is None for ADTS.
pub fn open(config: Option<&[u8]>, first_packets: &[Vec<u8>]) -> Result<Opened> {
    let is_adts = config.is_none();
    let unreadable = || Error::codec("damaged or unusual AAC");
    let config = match config {
        Some(bytes) => rusty_aac::config::parse(bytes).map_err(|_| unreadable())?,
        None => {
            let first = first_packets
                .first()
                .ok_or_else(|| Error::content("its one frame is cut short"))?;
            let header = rusty_aac::parse_adts(first).map_err(|_| unreadable())?;
            StreamConfig::lc(header.object_type, header.sample_rate, header.channels as u8)
        }
    };
    let stated = Shape {
        sample_rate: config.sample_rate,
        channels: config.channels(),
        block_len: config.frame_length,
    };
    // A header may say plain AAC where the packets double the rate or make stereo of mono.
    let shape = match first_packets {
        [] => stated,
        _ => Shape::decoded(&config, is_adts, first_packets).ok_or_else(unreadable)?,
    };
    let is_plain = config.object_type == LOW_COMPLEXITY
        && !config.sbr
        && shape == stated
        && shape.block_len == 1024
        && (1..=2).contains(&config.channel_config)
        && rusty_aac::sf_index_for_rate(config.sample_rate).is_some();
    let engine = Engine::new(&config, is_plain);
    let decoder = Aac { engine, config, is_plain, is_adts, shape, bands: Bands::default() };
    Ok(Opened::new(
        decoder,
        "Advanced Audio Coding",
        shape.sample_rate.into(),
        shape.channels as u64,
    ))
}

#[derive(Clone, Copy, PartialEq)]
struct Shape {
    sample_rate: u32,
    channels: usize,
    block_len: usize,
}

impl Shape {
    /// That of the first packet that is sound.
    fn decoded(config: &StreamConfig, is_adts: bool, packets: &[Vec<u8>]) -> Option<Self> {
        let mut probe = AacDecoder::with_stream_config(config.clone());
        packets.iter().find_map(|packet| {
            let audio = probe.decode(packet, None).ok().filter(|audio| audio.frames() > 0)?;
            Some(Self {
                sample_rate: audio.sample_rate,
                channels: audio.channels.into(),
                block_len: audio.frames() / raw_blocks(is_adts, packet),
            })
        })
    }
}

fn raw_blocks(is_adts: bool, packet: &[u8]) -> usize {
    Header::parse(packet).filter(|_| is_adts).map_or(1, |header| header.samples / 1024)
}

struct Aac {
    engine: Engine,
    config: StreamConfig,
    is_plain: bool,
    is_adts: bool,
    shape: Shape,
    /// What all packets so far have used.
    bands: Bands,
}

enum Engine {
    Plain(Planar),
    General(Box<AacDecoder>, Option<rusty_aac::DecodedAudio>),
}

impl Engine {
    fn new(config: &StreamConfig, is_plain: bool) -> Self {
        let plain = || {
            let bytes = rusty_aac::write_audio_specific_config(&AudioSpecificConfig {
                object_type: LOW_COMPLEXITY,
                sample_rate: config.sample_rate,
                channels: config.channel_config.into(),
            });
            let construct = symphonia::default::codecs::AacDecoder::try_new;
            Planar::new(construct, &parameters(CODEC_ID_AAC, &bytes)).ok()
        };
        match is_plain.then(plain).flatten() {
            Some(planar) => Self::Plain(planar),
            None => Self::General(AacDecoder::with_stream_config(config.clone()).into(), None),
        }
    }
}

impl Aac {
    fn payload<'a>(&self, packet: &'a [u8]) -> Option<&'a [u8]> {
        packet.get(if self.is_adts { Header::parse(packet)?.own_len } else { 0 }..)
    }
}

impl Decoder for Aac {
    fn block_len(&self, packet: &[u8]) -> Option<usize> {
        Some(self.shape.block_len * raw_blocks(self.is_adts, packet))
    }

    fn decode(&mut self, packet: &[u8]) -> Option<usize> {
        let payload = self.payload(packet)?;
        let len = match &mut self.engine {
            Engine::Plain(planar) => planar.decode(payload, 0)?,
            Engine::General(decoder, latest) => {
                let audio = decoder.decode(packet, None).ok()?;
                if audio.sample_rate != self.shape.sample_rate {
                    return None;
                }
                latest.insert(audio).frames()
            }
        };
        self.block().is_plausible().then_some(len)
    }

    fn block(&self) -> Block<'_> {
        match &self.engine {
            Engine::Plain(planar) => planar.block(),
            Engine::General(_, Some(audio)) => {
                Block::new(Samples::Floats(&audio.samples), audio.channels.into(), audio.frames())
            }
            Engine::General(_, None) => Block::new(Samples::Lost, 1, 0),
        }
    }

    /// Only a new decoder starts its noise afresh.
    fn reset(&mut self) {
        self.engine = Engine::new(&self.config, self.is_plain);
    }

    fn survey(&mut self, packet: &[u8]) {
        if self.is_plain && !self.bands.have_noise {
            let bands = self.payload(packet).and_then(first_channels_bands);
            self.bands.have_noise = bands.is_none_or(|bands| bands.have_noise);
            self.bands.have_sound |= bands.is_some_and(|bands| bands.have_sound);
        }
    }

    /// A band of noise takes the next numbers of one generator, so it depends on all before it.
    /// An encoder that has no noise in a first channel with sound is taken to have none at all.
    fn warm_up(&self) -> Option<u64> {
        (self.bands.have_sound && !self.bands.have_noise).then_some(2 * self.shape.block_len as u64)
    }
}
