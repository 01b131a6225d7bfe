use cepstra_embed::{FrontEnd, Holding, read_config};
use wasm_bindgen::prelude::*;

use crate::stream::Stream;

/// `package/types.d.ts` describes the methods.
#[wasm_bindgen]
pub struct Extractor(FrontEnd);

#[wasm_bindgen]
impl Extractor {
    /// `changes` has keys and their values in turn.
    #[wasm_bindgen(constructor)]
    pub fn new(text: &str, changes: Vec<String>, sample_rate: u32) -> Result<Self, JsError> {
        let mut loaded = read_config(text)?;
        for [key, value] in changes.as_chunks().0 {
            loaded.config.set(key, value)?;
        }
        Ok(Self(FrontEnd::new(loaded, sample_rate)?))
    }

    #[wasm_bindgen(js_name = valuesPerFrame)]
    pub fn values_per_frame(&self) -> usize {
        self.0.extractor().values_per_frame()
    }

    #[wasm_bindgen(js_name = analysisRate)]
    pub fn analysis_rate(&self) -> u32 {
        self.0.extractor().sample_rate()
    }

    #[wasm_bindgen(js_name = needsWholeClip)]
    pub fn needs_whole_clip(&self) -> bool {
        self.0.extractor().stream().is_err()
    }

    #[wasm_bindgen(js_name = longestSeconds)]
    pub fn longest_seconds(&self) -> f64 {
        self.0.longest_seconds().unwrap_or(f64::INFINITY)
    }

    #[wasm_bindgen(js_name = frameCount)]
    pub fn frame_count(&self, samples: usize) -> usize {
        self.0.frame_count(samples)
    }

    #[wasm_bindgen(js_name = frameTime)]
    pub fn frame_time(&self, frame: usize) -> f64 {
        self.0.extractor().frame_time(frame)
    }

    #[wasm_bindgen(js_name = columnNames)]
    pub fn column_names(&self) -> Vec<String> {
        self.0.extractor().column_names()
    }

    pub fn notes(&self) -> Vec<String> {
        self.0.notes().to_vec()
    }

    #[wasm_bindgen(js_name = toToml)]
    pub fn to_toml(&self) -> String {
        self.0.config().to_toml()
    }

    pub fn stream(&self, sample_rate: u32, is_buffered: bool) -> Result<Stream, JsError> {
        let holding = if is_buffered { Holding::Allowed } else { Holding::Refused };
        Ok(Stream::new(self.0.feed(sample_rate, holding)?))
    }
}
