use super::{Pipeline, Step};
use crate::frame_buffer::FrameBuffer;
use crate::signal::Conditioner;
use crate::subband::Subbands;
use crate::transform::check_joint;
use crate::{
    BandEnergy, BandPass, Block, Error, Framing, Reach, Result, Sample, Sequence, Shape,
    SignalConfig, Transform,
};

/// Assembles a [`Pipeline`], step by step.
///
/// ```
/// use cepstra_core::{FftOutput, FrameConfig, PipelineBuilder, SignalConfig, fft};
///
/// let framing = FrameConfig::default().framing(16_000)?;
/// let mut builder = PipelineBuilder::<f32>::new(&SignalConfig::default(), framing)?;
/// builder.transform(fft(400, 512, FftOutput::Power)?)?;
/// let spectrogram = builder.build().extract(&[0.1; 16_000])?;
/// assert_eq!((spectrogram.frame_count(), spectrogram.values_per_frame()), (98, 257));
/// # Ok::<(), cepstra_core::Error>(())
/// ```
pub struct PipelineBuilder<T: Sample> {
    conditioner: Conditioner<T>,
    framing: Framing,
    steps: Vec<Step<T>>,
    room: Vec<Shape>,
    reach: Reach,
    tail: Sequence<T>,
    /// Transforms that follow the tail, joined so that they share one block.
    pending: Option<Transform<T>>,
}

impl<T: Sample> PipelineBuilder<T> {
    /// Starts from the frames of a conditioned signal.
    pub fn new(signal: &SignalConfig, framing: Framing) -> Result<Self> {
        let conditioner =
            Conditioner::new(signal, framing.sample_rate()).map_err(|e| e.within("signal"))?;
        Ok(Self {
            conditioner,
            framing,
            steps: Vec::new(),
            room: vec![Shape::new(framing.length(), framing.length())],
            reach: Reach::default(),
            tail: Sequence::identity(framing.length())?,
            pending: None,
        })
    }

    /// The number of values that a frame has after the steps so far.
    pub fn values_per_frame(&self) -> usize {
        self.pending.as_ref().map_or(self.tail.output_len(), Transform::output_len)
    }

    /// Adds a step that maps each frame to another.
    pub fn transform(&mut self, transform: Transform<T>) -> Result<()> {
        check_joint(self.values_per_frame(), transform.input_len())?;
        if self.tail.is_identity() {
            self.tail = Sequence::identity(transform.output_len())?;
            for stage in transform.into_stages() {
                self.room.push(stage.shape());
                self.steps.push(Step::Stage(stage));
            }
        } else if !transform.is_identity() {
            self.pending = Some(match self.pending.take() {
                Some(pending) => pending.then(transform)?,
                None => transform,
            });
        }
        Ok(())
    }

    /// Adds a step that looks across frames.
    pub fn sequence(&mut self, sequence: Sequence<T>) -> Result<()> {
        self.settle()?;
        self.tail.append(sequence)
    }

    /// Replaces each frame with the mean `energy`, over its span, of each output of `bank`.
    pub fn subbands(
        &mut self,
        bank: BandPass<T>,
        energy: impl BandEnergy<T> + 'static,
    ) -> Result<()> {
        if !self.tail.is_identity() || self.reach != Reach::default() {
            return Err(Error::config(
                "a band-pass bank must come once, before any step across frames",
            ));
        }
        self.tail = Sequence::identity(bank.channels())?;
        self.room.push(Shape::new(bank.channels(), bank.channels()));
        let subbands = Subbands::new(bank, Box::new(energy), &self.framing)?;
        self.reach = subbands.reach();
        self.steps.push(Step::Subbands(Box::new(subbands)));
        Ok(())
    }

    /// Allocates the pipeline's buffers.
    pub fn build(mut self) -> Pipeline<T> {
        self.settle().expect("each transform's lengths were checked when it was added");
        let mut block = Block::new();
        self.room.sort_by_key(|shape| std::cmp::Reverse(shape.room));
        self.room.iter().for_each(|&shape| block.reserve(shape));
        Pipeline {
            conditioner: self.conditioner,
            framing: self.framing,
            reach: self.reach,
            buffer: FrameBuffer::new(self.framing, self.reach),
            block,
            steps: self.steps,
            tail: self.tail,
            position: 0,
            held: Vec::new(),
        }
    }

    fn settle(&mut self) -> Result<()> {
        self.pending.take().map_or(Ok(()), |transform| self.tail.append(Sequence::new(transform)?))
    }
}
