use cepstra_core::{
    Framing, Pipeline, PipelineBuilder, Result, Sample, Sequence, SignalConfig, Transform,
};

/// A pitch tracker in two steps: an analysis of each frame, and a choice across frames.
pub trait Tracker {
    /// The step from frames with no window to the evidence that [`build_path`](Self::build_path) takes.
    ///
    /// # Errors
    ///
    /// If the range of pitch is empty, passes the Nyquist frequency, or is too low for the frame.
    fn build_evidence<T: Sample>(&self, framing: &Framing) -> Result<Transform<T>>;

    /// The step from that evidence to the tracker's values.
    fn build_path<T: Sample>(&self, framing: &Framing) -> Result<Sequence<T>>;

    /// Both steps, on the frames of a signal.
    fn pipeline<T: Sample>(&self, framing: Framing) -> Result<Pipeline<T>> {
        let mut signal = SignalConfig::default();
        signal.pre_emphasis = 0.0;
        let mut builder = PipelineBuilder::new(&signal, framing)?;
        builder.transform(self.build_evidence(&framing)?)?;
        builder.sequence(self.build_path(&framing)?)?;
        Ok(builder.build())
    }
}
