use cepstra_embed::{Feed, Samples};
use wasm_bindgen::prelude::*;

/// JavaScript copies the frames that are ready straight from the module's memory, and then clears them.
#[wasm_bindgen]
pub struct Stream(Feed);

impl Stream {
    pub(crate) fn new(feed: Feed) -> Self {
        Self(feed)
    }
}

#[wasm_bindgen]
impl Stream {
    /// `skipped` is an `f64` because JavaScript would have to pass a `u64` as a `BigInt`.
    pub fn check(&self, samples: &[f32], skipped: f64) -> Result<(), JsError> {
        Ok(self.0.check(Samples::Float(samples), skipped as u64)?)
    }

    #[wasm_bindgen(js_name = pushFloats)]
    pub fn push_floats(&mut self, samples: &[f32]) -> Result<(), JsError> {
        Ok(self.0.push(Samples::Float(samples))?)
    }

    #[wasm_bindgen(js_name = pushShorts)]
    pub fn push_shorts(&mut self, samples: &[i16]) -> Result<(), JsError> {
        Ok(self.0.push(Samples::Short(samples))?)
    }

    pub fn finish(&mut self) -> Result<(), JsError> {
        Ok(self.0.finish()?)
    }

    pub fn reset(&mut self) {
        self.0.reset();
    }

    #[wasm_bindgen(js_name = readyAddress)]
    pub fn ready_address(&self) -> *const f32 {
        self.0.ready().as_ptr()
    }

    #[wasm_bindgen(js_name = readyValues)]
    pub fn ready_values(&self) -> usize {
        self.0.ready().len()
    }

    #[wasm_bindgen(js_name = clearReady)]
    pub fn clear_ready(&mut self) {
        self.0.consume(self.0.ready().len());
    }
}
