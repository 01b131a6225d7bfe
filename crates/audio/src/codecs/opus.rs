//! Opus, through `ropus`, which is a port of libopus in fixed point.

use cepstra_files::{Error, Result};
use ropus::OpusMSDecoder;
use ropus::opus::decoder::opus_packet_get_nb_samples;

use super::decoder::{Decoder, Opened};
use crate::block::{Block, Samples, xiph_order};
use crate::track::OpusHead;

pub fn open(head: &OpusHead) -> Result<Opened> {
    let rate = head.sample_rate() as i32;
    let channels = usize::from(head.channels);

    let damaged = || Error::content("the Opus header is damaged");
    let (streams, coupled, sources) = match (head.family, &head.mapping[..]) {
        (0, _) if (1..=2).contains(&channels) => (1, head.channels - 1, vec![0, 1]),
        (1 | 2 | 255, [streams, coupled, sources @ ..]) if sources.len() >= channels => {
            let place =
                |channel| if head.family == 1 { xiph_order(channels, channel) } else { channel };
            (*streams, *coupled, (0..channels).map(|channel| sources[place(channel)]).collect())
        }
        (0..=2 | 255, _) => return Err(damaged()),
        (family, _) => {
            return Err(Error::codec(format_args!("Opus with channel mapping {family}")));
        }
    };
    let mut decoder =
        OpusMSDecoder::new(rate, channels as i32, streams.into(), coupled.into(), &sources)
            .map_err(|_| damaged())?;
    decoder.set_gain(head.gain.into());
    let decoder = Opus { decoder, rate, channels, samples: Vec::new() };
    Ok(Opened::new(decoder, "Opus", rate as u64, channels as u64))
}

struct Opus {
    decoder: OpusMSDecoder,
    rate: i32,
    channels: usize,
    samples: Vec<i16>,
}

impl Decoder for Opus {
    fn block_len(&self, packet: &[u8]) -> Option<usize> {
        let len = opus_packet_get_nb_samples(packet, self.rate).ok()?;
        (len > 0).then_some(len as usize)
    }

    fn decode(&mut self, packet: &[u8]) -> Option<usize> {
        let len = self.block_len(packet)?;
        self.samples.resize(len * self.channels, 0);
        let decoded = self.decoder.decode(
            Some(packet),
            packet.len() as i32,
            &mut self.samples,
            len as i32,
            false,
        );
        decoded.ok().map(|len| len as usize)
    }

    fn block(&self) -> Block<'_> {
        Block::new(
            Samples::Shorts(&self.samples),
            self.channels,
            self.samples.len() / self.channels,
        )
    }

    fn reset(&mut self) {
        self.decoder.reset();
    }

    /// Rounding differences live on in the speech coder's feedback. In 196 trials the last of them
    /// was gone after 0.7 s in the median, and after 8 s at most.
    fn warm_up(&self) -> Option<u64> {
        Some(20 * self.rate as u64)
    }
}
