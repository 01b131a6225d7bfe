//! What every codec offers.

use crate::block::Block;

pub struct Opened {
    pub decoder: Box<dyn Decoder>,
    pub name: String,
    pub sample_rate: u64,
    pub channels: u64,
}

impl Opened {
    pub fn new(
        decoder: impl Decoder + 'static,
        name: &str,
        sample_rate: u64,
        channels: u64,
    ) -> Self {
        Self { decoder: Box::new(decoder), name: name.into(), sample_rate, channels }
    }
}

pub trait Decoder: Send {
    /// The samples of each channel in a packet's block, found without decoding it.
    fn block_len(&self, packet: &[u8]) -> Option<usize>;

    /// Whether blocks overlap by half, so that a packet gives a quarter each of two of them.
    fn overlaps(&self) -> bool {
        false
    }

    /// Gives the number of samples in each channel, or None if the packet is damaged.
    fn decode(&mut self, packet: &[u8]) -> Option<usize>;

    /// The samples of the latest packet, which must have been sound.
    fn block(&self) -> Block<'_>;

    /// Forgets all earlier packets.
    fn reset(&mut self) {}

    /// Is shown every packet before [`warm_up`](Self::warm_up) is asked for.
    fn survey(&mut self, _packet: &[u8]) {}

    /// The samples to decode after a reset until the result is that of a whole decode. None if
    /// there is no such number.
    fn warm_up(&self) -> Option<u64> {
        Some(0)
    }
}
