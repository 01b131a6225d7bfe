use wasm_bindgen::prelude::*;

/// Each call returns the samples that it completes.
#[wasm_bindgen]
pub struct Resampler(cepstra_features::Resampler<f32>);

#[wasm_bindgen]
impl Resampler {
    #[wasm_bindgen(constructor)]
    pub fn new(from: u32, to: u32) -> Result<Self, JsError> {
        Ok(Self(cepstra_features::Resampler::new(from, to)?))
    }

    pub fn push(&mut self, samples: &[f32]) -> Result<Vec<f32>, JsError> {
        let mut output = Vec::new();
        self.0.push(samples, &mut output)?;
        Ok(output)
    }

    pub fn finish(&mut self) -> Vec<f32> {
        let mut output = Vec::new();
        self.0.finish(&mut output);
        output
    }
}
