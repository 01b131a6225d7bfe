use cepstra_core::simd::{Aligned, Lanes};

/// A value that any other replaces.
pub(crate) const NONE: f64 = f64::MAX;

/// The least of each value over the latest frames, at a cost that does not grow with their number.
///
/// This is van Herk's method. Frames come in runs of the window's length, so a window is the end
/// of the last run and the start of this one. The minima of all ends are found once in each run.
#[derive(Clone)]
pub(crate) struct SlidingMinimum {
    /// This run's frames so far, and then the minimum from each later place of the last run on.
    frames: Aligned<f64>,
    of_this_run: Aligned<f64>,
    /// The index in `frames` of the next frame's first value.
    next: usize,
    is_first_run: bool,
}

impl SlidingMinimum {
    /// For windows of `span` frames of `len` values, which must fill whole vectors.
    pub fn new(span: usize, len: usize) -> Self {
        let frames = Aligned::zeros(span * len);
        Self { frames, of_this_run: Aligned::zeros(len), next: 0, is_first_run: true }
    }

    pub fn reset(&mut self) {
        self.next = 0;
        self.is_first_run = true;
    }

    /// Takes in `frame`, and replaces it with the minima of the window that ends there.
    #[inline(always)]
    pub fn advance<W: Lanes<f64>>(&mut self, cpu: W::Cpu, frame: &mut [f64]) {
        let len = frame.len();
        if self.next == 0 {
            self.of_this_run.fill(NONE);
        }
        self.frames[self.next..][..len].copy_from_slice(frame);
        lower::<W>(cpu, &mut self.of_this_run, frame);
        frame.copy_from_slice(&self.of_this_run);
        self.next += len;
        if self.next == self.frames.len() {
            for start in (len..self.next).step_by(len).rev() {
                let (earlier, later) = self.frames.split_at_mut(start);
                lower::<W>(cpu, &mut earlier[start - len..], later);
            }
            self.next = 0;
            self.is_first_run = false;
        } else if !self.is_first_run {
            lower::<W>(cpu, frame, &self.frames[self.next..]);
        }
    }
}

#[inline(always)]
fn lower<W: Lanes<f64>>(cpu: W::Cpu, values: &mut [f64], bounds: &[f64]) {
    for (row, bound) in W::rows_mut(values).iter_mut().zip(W::rows(bounds)) {
        W::load(cpu, row).min(W::load(cpu, bound)).store(row);
    }
}
