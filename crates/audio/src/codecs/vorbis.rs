//! Vorbis. `symphonia` is over three times as fast as `lewton`, but it misreads channels that are coded
//! apart from each other, so it gets only mono and ordinary stereo.

use cepstra_files::{Error, Result};
use lewton::audio::{PreviousWindowRight, read_audio_packet_generic};
use lewton::header::{IdentHeader, SetupHeader, read_header_ident, read_header_setup};
use symphonia::core::codecs::audio::well_known::CODEC_ID_VORBIS;
use symphonia::default::codecs::VorbisDecoder;

use super::decoder::{Decoder, Opened};
use super::planar::{Planar, parameters};
use super::vorbis_setup::Setup;
use crate::block::{Block, Samples, xiph_order};

pub fn open(identification: &[u8], setup_packet: &[u8]) -> Result<Opened> {
    let damaged = || Error::content("the Vorbis header is damaged");
    let header = read_header_ident(identification).map_err(|_| damaged())?;
    let channels = header.audio_channels;
    let sample_rate = header.audio_sample_rate;
    let setup = Setup::skim(setup_packet, channels).ok_or_else(damaged)?;
    let block_lens = [1 << header.blocksize_0, 1 << header.blocksize_1];

    let engine = if channels == 1 || channels == 2 && setup.interleaves_channels {
        let headers = [&identification[..30], setup_packet].concat();
        Engine::Fast(Planar::new(VorbisDecoder::try_new, &parameters(CODEC_ID_VORBIS, &headers))?)
    } else {
        let sizes = (header.blocksize_0, header.blocksize_1);
        Engine::General(Box::new(General {
            setup: read_header_setup(setup_packet, channels, sizes).map_err(|_| damaged())?,
            header,
            overlap: PreviousWindowRight::new(),
            planes: vec![Vec::new(); channels.into()],
            len: 0,
            previous_block: 0,
        }))
    };
    let decoder = Vorbis { engine, setup, block_lens };
    Ok(Opened::new(decoder, "Vorbis", sample_rate.into(), channels.into()))
}

struct Vorbis {
    engine: Engine,
    setup: Setup,
    /// The short and the long.
    block_lens: [usize; 2],
}

enum Engine {
    Fast(Planar),
    General(Box<General>),
}

impl Decoder for Vorbis {
    fn block_len(&self, packet: &[u8]) -> Option<usize> {
        self.setup.window(packet).map(|window| self.block_lens[usize::from(window.is_long)])
    }

    fn overlaps(&self) -> bool {
        true
    }

    fn decode(&mut self, packet: &[u8]) -> Option<usize> {
        let block = self.block_len(packet);
        let len = match &mut self.engine {
            Engine::Fast(planar) => planar.decode(packet, 0),
            Engine::General(general) => self.setup.window(packet).and_then(|window| {
                let lead = if window.is_long && !window.is_next_long {
                    block? - self.block_lens[0]
                } else {
                    0
                };
                general.decode(packet, block?, lead / 4)
            }),
        };
        if len.is_none() {
            self.reset();
        }
        len
    }

    fn block(&self) -> Block<'_> {
        match &self.engine {
            Engine::Fast(planar) => planar.block(),
            Engine::General(general) => {
                let channels = general.planes.len();
                let planes =
                    (0..channels).map(|channel| &general.planes[xiph_order(channels, channel)][..]);
                Block::new(Samples::FloatPlanes(planes.collect()), channels, general.len)
            }
        }
    }

    fn reset(&mut self) {
        match &mut self.engine {
            Engine::Fast(planar) => planar.reset(),
            Engine::General(general) => general.previous_block = 0,
        }
    }

    fn warm_up(&self) -> Option<u64> {
        Some(self.block_lens[1] as u64)
    }
}

struct General {
    header: IdentHeader,
    setup: SetupHeader,
    overlap: PreviousWindowRight,
    /// The latest packet's samples, and then any that came ahead of their time.
    planes: Vec<Vec<f32>>,
    len: usize,
    /// 0 after a reset.
    previous_block: usize,
}

impl General {
    /// A packet's samples end at its block's middle, but `lewton` goes on to where the next block
    /// starts to overlap, which is `lead` samples later.
    fn decode(&mut self, packet: &[u8], block: usize, lead: usize) -> Option<usize> {
        let is_first = self.previous_block == 0;
        if is_first {
            self.overlap = PreviousWindowRight::new();
        }
        let mut read = || -> Option<Vec<Vec<f32>>> {
            read_audio_packet_generic(&self.header, &self.setup, packet, &mut self.overlap).ok()
        };
        let mut decoded = read()?;
        if is_first && lead > 0 {
            // It gives nothing of a first packet, but does of the same one again.
            decoded = read()?;
        }
        let len = if is_first { 0 } else { (self.previous_block + block) / 4 };
        for (plane, new) in self.planes.iter_mut().zip(decoded) {
            plane.extend(new);
            plane.drain(..plane.len().checked_sub(len + lead)?);
        }
        self.len = len;
        self.previous_block = block;
        Some(len)
    }
}
