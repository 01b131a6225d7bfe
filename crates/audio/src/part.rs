//! A stretch of a file that has one header, one codec and one rate. Most files have one.

use cepstra_files::Result;

use crate::block::Block;
use crate::info::AudioInfo;
use crate::region::Region;
use crate::remarks::Remarks;

/// In every call, the origin of `file` is the part's first byte.
pub(crate) trait Part: Send {
    fn info(&self) -> &AudioInfo;

    /// Lends the next samples to `take`, and tells whether there were any.
    fn next(
        &mut self,
        file: &mut Region,
        remarks: &mut Remarks,
        take: &mut dyn FnMut(Block) -> Result<()>,
    ) -> Result<bool>;

    /// The number of samples in each channel. It may read the whole part, but decodes little.
    fn len(&mut self, file: &mut Region, remarks: &mut Remarks) -> Result<u64>;

    /// Makes `sample` the next one. [`len`](Self::len) must have been called.
    fn seek(&mut self, sample: u64);

    /// Whether going to `sample` would mean decoding the part from its start once more.
    fn must_restart_for(&self, _sample: u64) -> bool {
        false
    }

    /// Where the part's bytes end. That is known at the latest when `next` has given false or
    /// `len` has been called.
    fn end(&self) -> Option<u64>;
}
