//! From a signal to frames: one conditioned and framed signal, and the chains that analyse it.

use std::sync::Arc;

use crate::frame_buffer::FrameBuffer;
use crate::signal::Conditioner;
use crate::subband::Subbands;
use crate::{Block, Framing, Isa, Reach, Sample, Shape, Stage};

/// Receives frames with the number of the strand that they belong to.
pub(super) type Deliver<'a, T> = &'a mut dyn FnMut(usize, &[T]);

/// Copies of one token mark work that is the same, and so is done once.
#[derive(Clone, Default)]
pub(super) struct Token(Arc<()>);

impl PartialEq for Token {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.0, &other.0)
    }
}

#[derive(Clone)]
pub(super) enum Step<T: Sample> {
    Stage(Box<dyn Stage<T>>),
    Subbands(Box<Subbands<T>>),
    /// Copies the frames to the chain with this number, which goes on from here.
    Fork(usize),
}

/// One analysis, from the signal to its last step within a frame.
#[derive(Clone)]
pub(super) struct Plan<T: Sample> {
    pub origin: Token,
    pub conditioner: Conditioner<T>,
    pub framing: Framing,
    pub reach: Reach,
    pub steps: Vec<(Token, Step<T>)>,
    pub room: Vec<Shape>,
    pub strand: usize,
}

impl<T: Sample> Plan<T> {
    fn steps_shared_with(&self, other: &Self) -> usize {
        self.steps.iter().zip(&other.steps).take_while(|(own, other)| own.0 == other.0).count()
    }
}

#[derive(Clone)]
pub(super) struct Source<T: Sample> {
    pub conditioner: Conditioner<T>,
    pub framing: Framing,
    reach: Reach,
    buffer: FrameBuffer<T>,
    chains: Vec<Chain<T>>,
}

#[derive(Clone)]
struct Chain<T: Sample> {
    block: Block<T>,
    /// False if a fork or a band-pass bank fills the block.
    loads_samples: bool,
    steps: Vec<Step<T>>,
    strand: usize,
}

impl<T: Sample> Source<T> {
    /// The fewest sources that carry out `plans`. The first has the first plan.
    pub fn for_plans(mut plans: Vec<Plan<T>>) -> Vec<Self> {
        let mut sources = Vec::new();
        while let Some(first) = plans.first() {
            let start = (first.origin.clone(), first.reach);
            let alike = |plan: &mut Plan<T>| plan.origin == start.0 && plan.reach == start.1;
            sources.push(Self::new(plans.extract_if(.., alike).collect()));
        }
        sources
    }

    fn new(plans: Vec<Plan<T>>) -> Self {
        // For each plan, the number of steps that it shares, and the earliest plan that has them.
        let fork = |(i, plan): (usize, &Plan<T>)| {
            let shares =
                (0..i).rev().map(|earlier| (plan.steps_shared_with(&plans[earlier]), earlier));
            shares.max_by_key(|&(steps, _)| steps).filter(|&(steps, _)| steps > 0)
        };
        let forks: Vec<Option<(usize, usize)>> = plans.iter().enumerate().map(fork).collect();
        let Plan { conditioner, framing, reach, .. } = &plans[0];
        let mut source = Self {
            conditioner: conditioner.clone(),
            framing: *framing,
            reach: *reach,
            buffer: FrameBuffer::new(*framing, *reach),
            chains: Vec::new(),
        };
        for (i, mut plan) in plans.into_iter().enumerate() {
            let shared = forks[i].map_or(0, |(steps, _)| steps);
            let mut steps = Vec::new();
            for ((_, step), done) in plan.steps.into_iter().zip(1..).skip(shared) {
                steps.push(step);
                let children = (0..forks.len()).filter(|&child| forks[child] == Some((done, i)));
                steps.extend(children.map(Step::Fork));
            }
            let mut block = Block::new();
            plan.room.sort_by_key(|shape| std::cmp::Reverse(shape.room));
            plan.room.iter().for_each(|&shape| block.reserve(shape));
            let loads_samples = shared == 0 && !matches!(steps.first(), Some(Step::Subbands(_)));
            source.chains.push(Chain { block, loads_samples, steps, strand: plan.strand });
        }
        source
    }

    pub fn isa(&self) -> Isa {
        self.chains[0].block.isa()
    }

    pub fn set_isa(&mut self, isa: Isa) {
        self.chains.iter_mut().for_each(|chain| chain.block.set_isa(isa));
    }

    pub fn reset(&mut self) {
        self.conditioner.reset();
        self.buffer.reset();
        for step in self.chains.iter_mut().flat_map(|chain| &mut chain.steps) {
            match step {
                Step::Stage(stage) => stage.reset(),
                Step::Subbands(subbands) => subbands.reset(),
                Step::Fork(_) => {}
            }
        }
    }

    /// The number of samples that it has taken since it was reset. With 32 bits, a stream of days
    /// stays at the largest number.
    pub fn received(&self) -> usize {
        self.buffer.received().try_into().unwrap_or(usize::MAX)
    }

    /// Buffers samples, and runs frames whenever they fill every lane.
    pub fn absorb(&mut self, mut samples: &[T], deliver: Deliver<T>) {
        let isa = self.isa();
        let lanes = isa.lanes::<T>();
        while !samples.is_empty() {
            let room = self.buffer.append(samples.len(), lanes);
            let (piece, rest) = samples.split_at(room.len());
            self.conditioner.process(isa, piece, room);
            samples = rest;
            self.run(self.buffer.ready() / lanes * lanes, deliver);
        }
    }

    /// Runs the frames that have all their samples, even if lanes stay empty.
    pub fn flush(&mut self, deliver: Deliver<T>) {
        self.run(self.buffer.ready(), deliver);
    }

    /// Ends the signal, and runs its last frames.
    pub fn end(&mut self, deliver: Deliver<T>) {
        self.run(self.buffer.remaining(), deliver);
    }

    fn run(&mut self, mut remaining: usize, deliver: Deliver<T>) {
        let Self { framing, reach, .. } = *self;
        while remaining > 0 {
            let frames = remaining.min(self.isa().lanes::<T>());
            let samples = self.buffer.take(frames);
            for i in 0..self.chains.len() {
                let (done, later) = self.chains.split_at_mut(i + 1);
                let Chain { block, loads_samples, steps, strand } = &mut done[i];
                if *loads_samples {
                    block.load(&samples[reach.before..], frames, framing.length(), framing.hop());
                }
                for step in steps {
                    match step {
                        Step::Stage(stage) => stage.process(block),
                        Step::Subbands(subbands) => {
                            subbands.measure(samples, reach.before, frames, block)
                        }
                        Step::Fork(chain) => later[*chain - i - 1].block.copy_from(block),
                    }
                }
                deliver(*strand, block.unload());
            }
            remaining -= frames;
        }
    }
}
