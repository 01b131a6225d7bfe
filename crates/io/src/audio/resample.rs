use cepstra_features::Sample;
use cepstra_features::engine::check;
use num_integer::Integer;
use rubato::audioadapter_buffers::direct::InterleavedSlice;
use rubato::{Fft, FixedSync, Resampler as _, WindowFunction};

use crate::{Error, Result};

/// A whole signal at another rate: N samples become exactly ⌈N·to/from⌉, with no delay.
pub fn resample<T: Sample>(samples: &[T], from: u32, to: u32) -> Result<Vec<T>> {
    check::sample_rate(from).and(check::sample_rate(to)).and(check::finite(samples))?;
    if from == to {
        return Ok(samples.to_vec());
    }
    let (mut resampler, mut signal) =
        (Resampler::new(from, to)?, samples.iter().map(|sample| sample.as_f64()).collect());
    resampler.push(&mut signal)?;
    resampler.finish(&mut signal)?;
    Ok(signal.into_iter().map(T::of).collect())
}

/// `rubato` in pieces, without its delay: N samples become exactly ⌈N·to/from⌉.
pub(super) struct Resampler {
    filter: Fft<f64>,
    from: u64,
    to: u64,
    waiting: Vec<f64>,
    block: Vec<f64>,
    taken: u64,
    /// The number of samples that the filter has given, counting its delay.
    made: u64,
}

impl Resampler {
    pub fn new(from: u32, to: u32) -> Result<Self> {
        /// The filter's length at the lower rate, which keeps 98% of the band.
        const LEAST_BLOCK: usize = 1024;
        let (from, to) = (from as usize, to as usize);
        let common = from.gcd(&to);
        // Blocks of even length at both rates make the delay a whole number of samples.
        let periods = LEAST_BLOCK.div_ceil(from.min(to) / common).next_multiple_of(2);
        let filter = Fft::new_custom(
            from,
            to,
            periods * (from / common),
            1,
            1,
            WindowFunction::BlackmanHarris2,
            FixedSync::Both,
        )
        .map_err(Error::content)?;
        let block = vec![0.0; filter.output_frames_max()];
        Ok(Self {
            filter,
            from: from as u64,
            to: to as u64,
            waiting: Vec::new(),
            block,
            taken: 0,
            made: 0,
        })
    }

    /// Replaces `samples` with all the output that they complete.
    pub fn push(&mut self, samples: &mut Vec<f64>) -> Result<()> {
        self.taken += samples.len() as u64;
        self.waiting.append(samples);
        self.run(samples)
    }

    /// Appends the rest of the output.
    pub fn finish(&mut self, samples: &mut Vec<f64>) -> Result<()> {
        while self.made < self.end() {
            self.waiting.resize(self.filter.input_frames_next(), 0.0);
            self.run(samples)?;
        }
        Ok(())
    }

    fn end(&self) -> u64 {
        self.filter.output_delay() as u64 + (self.taken * self.to).div_ceil(self.from)
    }

    fn run(&mut self, output: &mut Vec<f64>) -> Result<()> {
        let (len, block_len, end) = (self.filter.input_frames_next(), self.block.len(), self.end());
        for input in self.waiting.chunks_exact(len) {
            let input = InterleavedSlice::new(input, 1, len).map_err(Error::content)?;
            let mut block =
                InterleavedSlice::new_mut(&mut self.block, 1, block_len).map_err(Error::content)?;
            let (_, count) = self
                .filter
                .process_into_buffer(&input, &mut block, None)
                .map_err(Error::content)?;
            let within =
                |position: u64| position.saturating_sub(self.made).min(count as u64) as usize;
            output.extend(&self.block[within(self.filter.output_delay() as u64)..within(end)]);
            self.made += count as u64;
        }
        self.waiting.drain(..self.waiting.len() / len * len);
        Ok(())
    }
}
