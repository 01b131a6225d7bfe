//! The walk over a file's outermost boxes, which finds its fragments and its end.

use std::ops::Range;
use std::sync::Arc;

use cepstra_files::Result;
use cepstra_files::bytes::Order::Big;

use super::boxes;
use super::run::{Run, Sizes};
use crate::region::Region;
use crate::track::Ending;

#[derive(Clone)]
pub struct Fragments {
    track: u64,
    /// Each track's number, and the size of a packet that states none.
    default_sizes: Arc<[(u64, u64)]>,
    position: u64,
    /// That of the latest fragment.
    number: Option<u64>,
    /// Our runs in the latest fragment, and how many of them were given.
    runs: Arc<[Run]>,
    given: usize,
}

impl Fragments {
    pub fn new(file: &mut Region, movie: Range<u64>, track: u64) -> Result<Self> {
        let extends = boxes::find(file, movie, &[b"mvex"])?.unwrap_or_default();
        let mut default_sizes = Vec::new();
        for defaults in boxes::children(file, extends, b"trex")? {
            let fields = file.bytes(defaults.start, 24)?;
            default_sizes.push((Big.number(fields, 4, 4), Big.number(fields, 16, 4)));
        }
        Ok(Self {
            track,
            default_sizes: default_sizes.into(),
            position: 0,
            number: None,
            runs: Arc::new([]),
            given: 0,
        })
    }

    /// Adds to `lost_bytes` if fragments before the run are damaged or missing.
    pub fn next(&mut self, file: &mut Region, lost_bytes: &mut u64) -> Result<Result<Run, Ending>> {
        let has_fragments = !self.default_sizes.is_empty();
        let len = file.len();
        let passed_from = self.position;
        let mut is_damaged = false;
        while self.given == self.runs.len() {
            let start = self.position;
            let found = boxes::at(file, start, len)?.filter(|(name, content)| {
                name.iter().all(|byte| (b' '..=b'~').contains(byte) || *byte == 0xA9)
                    && (content.end <= len || matches!(name, b"mdat" | b"moof" | b"moov"))
            });
            let Some((name, content)) = found else {
                // A fragment's first box is its header, whose name starts at its byte 12.
                let later = if has_fragments { file.find(start + 13, b"mfhd")? } else { None };
                let Some(later) = later else {
                    return Ok(Err(Ending { position: start, is_early: is_damaged }));
                };
                self.position = later - 12;
                is_damaged = true;
                continue;
            };
            if start > 0 && name == *b"ftyp" {
                return Ok(Err(Ending { position: start, is_early: is_damaged }));
            }
            if content.end > len {
                return Ok(Err(Ending { position: len, is_early: has_fragments }));
            }
            self.position = content.end;
            if name == *b"moof" {
                let number = Big.number(&boxes::head(file, content.clone(), &[b"mfhd"])?, 4, 4);
                let is_after_a_gap =
                    self.number.replace(number).is_some_and(|last| number > last + 1);
                is_damaged |= boxes::find(file, content.clone(), &[b"traf"])?.is_none();
                self.runs = self.runs_in(file, start, content)?.into();
                self.given = 0;
                // Some writers skip numbers, so only a clock can tell whether audio is missing.
                is_damaged |=
                    is_after_a_gap && self.runs.first().is_some_and(|run| run.time.is_some());
            }
        }
        if is_damaged {
            *lost_bytes += self.position - passed_from;
        }
        self.given += 1;
        Ok(Ok(self.runs[self.given - 1].clone()))
    }

    fn runs_in(&self, file: &mut Region, start: u64, fragment: Range<u64>) -> Result<Vec<Run>> {
        let mut ours = Vec::new();
        // Unless it is told otherwise, each track's data follows that of the one before.
        let mut data_end = start;
        for part in boxes::children(file, fragment, b"traf")? {
            let header = boxes::head(file, part.clone(), &[b"tfhd"])?;
            let mut fields = Fields::new(&header);
            let track = Big.number(&header, 4, 4);
            let implied_base = if fields.flags & 0x2_0000 == 0 { data_end } else { start };
            let base = fields.optional(0x1, 8).unwrap_or(implied_base);
            let _description = fields.optional(0x2, 4);
            let _duration = fields.optional(0x8, 4);
            let default = self.default_sizes.iter().find(|default| default.0 == track);
            let size = fields.optional(0x10, 4).or(default.map(|default| default.1)).unwrap_or(0);

            let clock = boxes::head(file, part.clone(), &[b"tfdt"])?;
            let mut time = clock
                .first()
                .map(|&version| Big.number(&clock, 4, if version == 1 { 8 } else { 4 }));
            data_end = base;
            for content in boxes::children(file, part, b"trun")? {
                let run = run(file, content, base, data_end, size)?;
                data_end = run.end(file)?;
                if track == self.track {
                    ours.push(Run { time: time.take(), ..run });
                }
            }
        }
        Ok(ours)
    }
}

fn run(
    file: &mut Region,
    content: Range<u64>,
    base: u64,
    next_byte: u64,
    size: u64,
) -> Result<Run> {
    let head = file.bytes(content.start, 16)?;
    let mut fields = Fields::new(head);
    let count = Big.number(head, 4, 4);
    let position = (fields.optional(0x1, 4))
        .map_or(next_byte, |offset| base.saturating_add_signed((offset as i32).into()));
    let _first_flags = fields.optional(0x4, 4);
    if fields.flags & 0x200 == 0 {
        return Ok(Run { position, count, sizes: Sizes::Same(size), ..Run::default() });
    }
    // A row may have a duration, a size, flags and a time offset.
    let step = 4 * u64::from((fields.flags & 0xF00).count_ones());
    let rows = content.start + fields.position as u64;
    let sizes = Sizes::Listed { position: rows + 4 * (fields.flags >> 8 & 1), step };
    Ok(Run {
        position,
        count: count.min(content.end.saturating_sub(rows) / step),
        sizes,
        time: None,
        has_durations: fields.flags & 0x100 != 0,
    })
}

/// The fields that a box's flags announce, which start at its ninth byte.
struct Fields<'a> {
    bytes: &'a [u8],
    flags: u64,
    position: usize,
}

impl<'a> Fields<'a> {
    fn new(bytes: &'a [u8]) -> Self {
        Self { bytes, flags: Big.number(bytes, 1, 3), position: 8 }
    }

    fn optional(&mut self, flag: u64, len: usize) -> Option<u64> {
        (self.flags & flag != 0).then(|| {
            self.position += len;
            Big.number(self.bytes, self.position - len, len)
        })
    }
}
