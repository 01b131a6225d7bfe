use cepstra_core::Sample;
use cepstra_core::context::{Window, WindowRule};

use crate::NormaliseConfig;

/// Normalisation by running sums over a window of frames.
#[derive(Clone)]
pub(crate) struct Sliding {
    config: NormaliseConfig,
    columns: Vec<Sums>,
    frames: f64,
}

/// Sums about `origin`, the clip's first value, which keeps them small.
#[derive(Clone, Default)]
struct Sums {
    origin: f64,
    values: f64,
    squares: f64,
}

impl Sliding {
    pub fn new(config: &NormaliseConfig, len: usize) -> Self {
        Self { config: config.clone(), columns: vec![Sums::default(); len], frames: 0.0 }
    }

    fn count<T: Sample>(&mut self, frame: Option<&[T]>, sign: f64) {
        let Some(frame) = frame else { return };
        self.frames += sign;
        for (sums, x) in self.columns.iter_mut().zip(frame) {
            let offset = x.as_f64() - sums.origin;
            sums.values += sign * offset;
            sums.squares += sign * offset * offset;
        }
    }
}

impl<T: Sample> WindowRule<T> for Sliding {
    fn output_len(&self) -> usize {
        self.columns.len()
    }

    fn compute(&mut self, window: &Window<T>, output: &mut [T]) {
        let (before, after) = (self.config.before as isize, self.config.after as isize);
        output.copy_from_slice(window.nearest(0));
        if self.frames == 0.0 {
            for (sums, x) in self.columns.iter_mut().zip(&*output) {
                *sums = Sums { origin: x.as_f64(), ..Sums::default() };
            }
            (0..after).for_each(|offset| self.count(window.get(offset), 1.0));
        }
        self.count(window.get(after), 1.0);
        self.count(window.get(-before - 1), -1.0);
        for (x, sums) in
            output.iter_mut().zip(&self.columns[..self.columns.len() - self.config.skip_last])
        {
            let mean = sums.values / self.frames;
            let scale = self.config.scale(sums.squares / self.frames - mean * mean, self.frames);
            *x = T::of((x.as_f64() - sums.origin - mean) * scale);
        }
    }

    fn reset(&mut self) {
        self.frames = 0.0;
    }
}
