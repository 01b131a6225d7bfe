//! What we need of Vorbis's setup header, and its decoders keep to themselves (section 4.2.4).

use std::collections::HashSet;

use symphonia::core::io::{BitReaderRtl, ReadBitsRtl};

/// The most numbers in all codebooks. A few bytes could claim 2⁴⁰ of them.
const MOST_VALUES: u64 = 1 << 21;

pub struct Setup {
    /// Whether each mode has the long block.
    long_modes: Vec<bool>,
    /// Whether all residues are of type 2, which codes the channels as one vector.
    pub interleaves_channels: bool,
}

pub struct Window {
    pub is_long: bool,
    pub is_next_long: bool,
}

impl Setup {
    pub fn skim(packet: &[u8], channels: u8) -> Option<Self> {
        let mut fields = Fields(BitReaderRtl::new(packet.get(7..)?));
        let mut values = 0;
        for _ in 0..=fields.take(8)? {
            values += fields.codebook()?;
        }
        if values > MOST_VALUES {
            return None;
        }
        let time_transforms = fields.take(6)? + 1;
        fields.skip(16 * time_transforms)?;
        for _ in 0..=fields.take(6)? {
            fields.floor()?;
        }
        let mut interleaves_channels = true;
        for _ in 0..=fields.take(6)? {
            interleaves_channels &= fields.residue()? == 2;
        }
        for _ in 0..=fields.take(6)? {
            interleaves_channels &= fields.mapping(channels.into())? == 1;
        }
        let mut long_modes = Vec::new();
        for _ in 0..=fields.take(6)? {
            long_modes.push(fields.take(1)? == 1);
            fields.skip(40)?;
        }
        Some(Self { long_modes, interleaves_channels })
    }

    /// None unless it is a packet of audio.
    pub fn window(&self, packet: &[u8]) -> Option<Window> {
        let mut fields = Fields(BitReaderRtl::new(packet));
        fields.take(1).filter(|&kind| kind == 0)?;
        let mode = fields.take(bit_len(self.long_modes.len() as u64 - 1))?;
        let is_long = *self.long_modes.get(mode as usize)?;
        Some(Window { is_long, is_next_long: is_long && fields.take(2)? >> 1 == 1 })
    }
}

fn bit_len(number: u64) -> u32 {
    u64::BITS - number.leading_zeros()
}

struct Fields<'a>(BitReaderRtl<'a>);

impl Fields<'_> {
    fn take(&mut self, count: u32) -> Option<u64> {
        self.0.read_bits_leq32(count).ok().map(u64::from)
    }

    fn skip(&mut self, count: u64) -> Option<()> {
        self.0.ignore_bits(count.try_into().ok()?).ok()
    }

    /// Gives the number of values that it unpacks to.
    fn codebook(&mut self) -> Option<u64> {
        self.take(24).filter(|&mark| mark == 0x56_4342)?;
        let dimensions = self.take(16)?;
        let entries = self.take(24).filter(|entries| entries * dimensions.max(1) <= MOST_VALUES)?;
        let is_ordered = self.take(1)? == 1;
        if is_ordered {
            self.skip(5)?;
            let mut left = entries;
            while left > 0 {
                left = left.checked_sub(self.take(bit_len(left))?)?;
            }
        } else {
            let is_sparse = self.take(1)? == 1;
            for _ in 0..entries {
                if !is_sparse || self.take(1)? == 1 {
                    self.skip(5)?;
                }
            }
        }
        let fits =
            |side: &u64| side.checked_pow(dimensions as u32).is_some_and(|all| all <= entries);
        let values = match self.take(4)? {
            0 => return Some(entries),
            1 if dimensions > 0 => (1..).take_while(fits).count() as u64,
            2 => entries * dimensions,
            _ => return None,
        };
        self.skip(64)?;
        let width = self.take(4)? + 1;
        self.skip(1 + values * width)?;
        Some(entries * dimensions)
    }

    fn floor(&mut self) -> Option<()> {
        if self.take(16)? == 0 {
            self.skip(54)?;
            let books = self.take(4)? + 1;
            return self.skip(8 * books);
        }
        let classes: Vec<u64> = (0..self.take(5)?).map(|_| self.take(4)).collect::<Option<_>>()?;
        let mut dimensions = Vec::new();
        for _ in 0..classes.iter().max().map_or(0, |last| last + 1) {
            dimensions.push(self.take(3)? + 1);
            let subclass_bits = self.take(2)?;
            self.skip(8 * u64::from(subclass_bits > 0) + (8 << subclass_bits))?;
        }
        self.skip(2)?;
        let width = self.take(4)?;
        // `symphonia` divides by the distances between these points.
        let mut points = HashSet::from([0, 1 << width]);
        for _ in 0..classes.iter().map(|&class| dimensions[class as usize]).sum() {
            points.insert(self.take(width as u32)?).then_some(())?;
        }
        Some(())
    }

    /// Gives its type.
    fn residue(&mut self) -> Option<u64> {
        let kind = self.take(16)?;
        self.skip(72)?;
        let classes = self.take(6)? + 1;
        self.skip(8)?;
        let mut books = 0;
        for _ in 0..classes {
            books += self.take(3)?.count_ones();
            if self.take(1)? == 1 {
                books += self.take(5)?.count_ones();
            }
        }
        self.skip(8 * u64::from(books)).map(|()| kind)
    }

    /// Gives the number of groups of channels.
    fn mapping(&mut self, channels: u64) -> Option<u64> {
        self.skip(16)?;
        let groups = if self.take(1)? == 1 { self.take(4)? + 1 } else { 1 };
        let couplings = if self.take(1)? == 1 { self.take(8)? + 1 } else { 0 };
        self.skip(2 * couplings * u64::from(bit_len(channels - 1)) + 2)?;
        self.skip(4 * channels * u64::from(groups > 1) + 24 * groups).map(|()| groups)
    }
}
