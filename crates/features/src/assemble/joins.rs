//! Further analyses, on the first one's frames.

use cepstra_cepstrum::{PadConfig, SpliceConfig};
use cepstra_core::{Auto, Error, Framing, Result, Sample, SignalConfig, check};

use super::energy::mask_columns;
use super::{Assembled, Assembly};
use crate::columns::Columns;
use crate::config::in_branch;
use crate::{Config, Tap};

/// Each has buffers of its own, so a slip could otherwise exhaust the memory.
const MOST_JOINS: usize = 64;

impl<T: Sample> Assembly<'_, T> {
    /// Joins all but a voice-activity mask.
    pub(super) fn join_features(&mut self) -> Result<()> {
        let joins = &self.config.join;
        check::count("the number of joins", joins.len(), 0..=MOST_JOINS)?;
        for (branch, number) in joins.iter().zip(1..).filter(|(branch, _)| !is_mask(branch)) {
            if branch.join.iter().any(is_mask) {
                return Err(Error::config(format!(
                    "join.{number} has a voice-activity mask; join that to the first analysis instead"
                )));
            }
            let mut branch = branch.clone();
            branch.pad = PadConfig::default();
            let columns = self.join(branch).map_err(|error| in_branch(error, number))?;
            self.add_columns(columns, number);
        }
        Ok(())
    }

    /// Joins the mask after the post-processing, which would spoil it, and drops frames if it asks.
    pub(super) fn join_mask(&mut self) -> Result<()> {
        let config = self.config;
        let mut masks = config.join.iter().zip(1..).filter(|(branch, _)| is_mask(branch));
        let Some((mask, number)) = masks.next() else { return Ok(()) };
        if let Some((_, second)) = masks.next() {
            return Err(Error::config(format!(
                "join.{number} and join.{second} are both voice-activity masks; there can be one"
            )));
        }
        // It steps, keeps and pads frames as the features do, as Kaldi's is made from them.
        let mut branch = mask.clone();
        branch.frame.hop = config.frame.hop;
        branch.frame.padding = config.frame.padding;
        branch.splice = SpliceConfig::default();
        branch.splice.step = config.splice.step;
        branch.splice.multiple = config.splice.multiple;
        branch.splice.drop_last = config.splice.drop_last;
        branch.pad = config.pad.clone();
        branch.vad.drop = false;
        branch.vad.times = false;
        let len = self.builder.values_per_frame();
        self.join(branch).map_err(|error| in_branch(error, number))?;
        if self.builder.values_per_frame() != len + 1 {
            return Err(Error::config(format!(
                "join.{number} is a mask, so it must have one value"
            )));
        }
        self.add_columns(mask_columns(&mask.vad), number);
        self.select_frames(&mask.vad, config.splice.step)
    }

    fn add_columns(&mut self, columns: Columns, number: usize) {
        self.columns = Columns::Joined(Box::new([self.columns.clone(), columns]), number);
    }

    fn join(&mut self, mut branch: Config) -> Result<Columns> {
        let duration = self.config.signal.duration;
        if let Auto::Is(own) = branch.signal.duration {
            check::require(duration == Auto::Is(own), "signal.duration", own, || match duration {
                Auto::Is(first) => format!("the first analysis has signal.duration = {first}"),
                Auto::Auto => "the first analysis takes signals as long as they are".into(),
            })?;
        }
        let first = &self.config.signal;
        let rules = |own: &SignalConfig| (own.overflow, own.pad_to_multiple, own.mask_padding);
        if ![rules(first), rules(&SignalConfig::default())].contains(&rules(&branch.signal)) {
            return Err(Error::config(
                "signal.overflow, pad_to_multiple and mask_padding must be those of the first analysis",
            ));
        }
        branch.signal.duration = duration;
        branch.signal.overflow = first.overflow;
        branch.signal.pad_to_multiple = first.pad_to_multiple;
        branch.signal.mask_padding = first.mask_padding;
        let own = branch.frame.framing(self.framing.sample_rate())?;
        let assembly = Assembly::new(&branch, own.centred_on(&self.framing), self.starts)?;
        self.check_hop(&branch, &own)?;
        let Assembled { builder, columns, .. } = assembly.finish()?;
        self.builder.join(builder)?;
        Ok(columns)
    }

    /// Hops of one length in ms agree even where they are rounded differently.
    fn check_hop(&self, branch: &Config, own: &Framing) -> Result<()> {
        let (first_hop, own_hop) = (self.config.frame.hop, branch.frame.hop);
        let agrees = own_hop == first_hop || own.hop() == self.framing.hop();
        check::require(agrees, "frame.hop", own_hop, || {
            format!(
                "the first analysis has frame.hop = {first_hop}. At {} Hz that is {} samples against \
                 {}, and joined frames must come at the same times; setting frame.hop changes both",
                own.sample_rate(),
                self.framing.hop(),
                own.hop(),
            )
        })
    }
}

fn is_mask(branch: &Config) -> bool {
    branch.output == Tap::Vad
}
