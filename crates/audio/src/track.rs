//! What a container hands to a codec.

use std::ops::Range;

use cepstra_files::bytes::Order;
use cepstra_files::{Result, require};
use dyn_clone::DynClone;

use crate::pcm::{Layout, Pcm};
use crate::region::Region;

/// What a header leads to.
pub(crate) enum Content {
    Samples(Layout),
    Packets(Track),
}

/// Times are in seconds, since only the decoder knows the rate of some codecs.
pub(crate) struct Track {
    pub format: &'static str,
    pub codec: Codec,
    pub demuxer: Box<dyn Demuxer>,
    /// The decoded audio without the encoder's delay and padding.
    pub kept: Range<f64>,
    /// The time on the container's clock after which nothing is kept.
    pub clock_end: f64,
    /// How long the header says that the kept audio is.
    pub promised: Option<f64>,
    /// How long after the file's other tracks the kept audio starts.
    pub lead: f64,
    /// When the picture starts, where only the packets' times can tell the lead.
    pub picture_start: Option<f64>,
}

impl Track {
    pub fn new(format: &'static str, codec: Codec, demuxer: impl Demuxer + 'static) -> Self {
        let delay = if let Codec::Opus(head) = &codec { head.delay() } else { 0.0 };
        let kept = delay..f64::INFINITY;
        Self {
            format,
            codec,
            demuxer: Box::new(demuxer),
            kept,
            clock_end: f64::INFINITY,
            promised: None,
            lead: 0.0,
            picture_start: None,
        }
    }
}

/// A codec, with what its decoder needs from the header.
pub(crate) enum Codec {
    /// With its `AudioSpecificConfig`.
    Aac(Vec<u8>),
    Adpcm(Adpcm),
    /// AAC whose packets each have a header.
    Adts,
    /// With its `ALACSpecificConfig`.
    Alac(Vec<u8>),
    /// With its `STREAMINFO`.
    Flac(Vec<u8>),
    /// MPEG audio of any layer.
    Mpeg,
    Opus(OpusHead),
    Pcm(Pcm),
    /// Its demuxer has to decode it to find its blocks, so the packets are PCM.
    Shorten(Pcm),
    Vorbis {
        identification: Vec<u8>,
        setup: Vec<u8>,
    },
}

impl Codec {
    /// ALAC from its "magic cookie", which some writers wrap in one or two boxes.
    pub fn alac(mut cookie: &[u8]) -> Result<Self> {
        while cookie.len() >= 12 && matches!(&cookie[4..8], b"frma" | b"alac") {
            cookie = &cookie[12..];
        }
        require!(cookie.len() >= 24, "the ALAC header is cut short");
        Ok(Self::Alac(cookie[..24].to_vec()))
    }
}

#[derive(Clone, Copy)]
pub(crate) struct Adpcm {
    /// IMA's kind, or else Microsoft's.
    pub is_ima: bool,
    pub sample_rate: u64,
    pub channels: usize,
    pub block_bytes: usize,
}

/// The header of RFC 7845, section 5.1.
pub(crate) struct OpusHead {
    pub channels: u8,
    /// At 48 kHz.
    pub pre_skip: u16,
    pub original_rate: u32,
    /// In 1/256 dB.
    pub gain: i16,
    pub family: u8,
    /// Unless the family is 0: the streams, the coupled streams, and each channel's source.
    pub mapping: Vec<u8>,
}

impl OpusHead {
    /// Reads the fields from the version on. MP4 has them big-endian.
    pub fn parse(fields: &[u8], order: Order) -> Result<Self> {
        require!(fields.len() >= 11, "the Opus header is cut short");
        Ok(Self {
            channels: fields[1],
            pre_skip: order.number(fields, 2, 2) as u16,
            original_rate: order.number(fields, 4, 4) as u32,
            gain: order.number(fields, 8, 2) as i16,
            family: fields[10],
            mapping: fields[11..].to_vec(),
        })
    }

    /// As in libsndfile: the original rate, or the next one up that Opus has.
    pub fn sample_rate(&self) -> u32 {
        let mut rates = [8000, 12_000, 16_000, 24_000].into_iter();
        rates.find(|&rate| (1..=rate).contains(&self.original_rate)).unwrap_or(48_000)
    }

    /// The ticks of Opus's 48 kHz clock in one sample.
    pub fn ticks_per_sample(&self) -> u16 {
        (48_000 / self.sample_rate()) as u16
    }

    fn delay(&self) -> f64 {
        f64::from(self.pre_skip / self.ticks_per_sample()) / f64::from(self.sample_rate())
    }
}

/// Walks through the packets of one track. A clone is a bookmark, so it holds little.
pub(crate) trait Demuxer: DynClone + Send {
    /// Fills `batch`, which is empty, with the next packets, or tells how the track ends.
    fn next(&mut self, file: &mut Region, batch: &mut Batch) -> Result<Option<Ending>>;
}

dyn_clone::clone_trait_object!(Demuxer);

/// Packets that share one time in their container, such as those of an Ogg page.
#[derive(Default)]
pub(crate) struct Batch {
    pub bytes: Vec<u8>,
    /// Where each packet is among the bytes.
    pub packets: Vec<Range<usize>>,
    pub time: Time,
    /// How many bytes before it were damaged. Some of them may have been packets.
    pub lost_bytes: u64,
    /// The seconds at its end that only fill the last packet.
    pub padding: f64,
}

impl Batch {
    pub fn push(&mut self, packet: &[u8]) {
        self.packets.push(self.bytes.len()..self.bytes.len() + packet.len());
        self.bytes.extend_from_slice(packet);
    }

    pub fn iter(&self) -> impl Iterator<Item = &[u8]> {
        self.packets.iter().map(|packet| &self.bytes[packet.clone()])
    }

    pub fn clear(&mut self) {
        self.bytes.clear();
        self.packets.clear();
        self.time = Time::Unknown;
        self.lost_bytes = 0;
        self.padding = 0.0;
    }
}

/// A batch's time in seconds.
#[derive(Default, Clone, Copy)]
pub(crate) enum Time {
    #[default]
    Unknown,
    Start(f64),
    End(f64),
    /// The end of the track, which may come before that of the last packet.
    Last(f64),
}

impl Time {
    pub fn seconds(self) -> Option<f64> {
        match self {
            Self::Unknown => None,
            Self::Start(seconds) | Self::End(seconds) | Self::Last(seconds) => Some(seconds),
        }
    }
}

#[derive(Clone, Copy)]
pub(crate) struct Ending {
    /// Where the bytes that belong to the track's container end.
    pub position: u64,
    /// Whether more audio should have come.
    pub is_early: bool,
}

impl Ending {
    pub fn at(position: u64) -> Option<Self> {
        Some(Self { position, is_early: false })
    }

    /// The file is cut short, or nothing more can be found in it.
    pub fn early(file: &Region) -> Option<Self> {
        Some(Self { position: file.len(), is_early: true })
    }
}
