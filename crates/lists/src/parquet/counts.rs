//! The numbers of values that a page claims.
//!
//! The `parquet` crate makes room for them before it reads them, and a failure to do so aborts.

use parquet::basic::Encoding;
use parquet::column::page::Page;

/// Whether every count in a page fits a column that has `rows`, and is no list.
pub(super) fn are_possible(page: &Page, rows: usize, may_be_null: bool) -> bool {
    let bytes = &page.buffer()[..];
    let levels_len = match *page {
        Page::DictionaryPage { num_values, .. } => return num_values as usize <= bytes.len(),
        Page::DataPageV2 { def_levels_byte_len: own, rep_levels_byte_len: other, .. } => {
            own as usize + other as usize
        }
        // The first version puts their length before them.
        Page::DataPage { .. } if may_be_null => {
            4 + u32::from_le_bytes(bytes.first_chunk().copied().unwrap_or_default()) as usize
        }
        Page::DataPage { .. } => 0,
    };
    // The lengths of the strings come first, and those of their shared prefixes before that.
    let runs = match page.encoding() {
        Encoding::DELTA_LENGTH_BYTE_ARRAY => 1,
        Encoding::DELTA_BYTE_ARRAY => 2,
        _ => 0,
    };
    let values = bytes.get(levels_len..).unwrap_or_default();
    // Levels in any other encoding have no length before them.
    let is_rle = match page {
        Page::DataPage { def_level_encoding, .. } if may_be_null => {
            *def_level_encoding == Encoding::RLE
        }
        _ => true,
    };
    page.num_values() as usize <= rows
        && (runs == 0
            || values.is_empty()
            || is_rle && (0..runs).try_fold(values, |rest, _| after_run(rest, rows)).is_some())
}

/// What follows a run in `DELTA_BINARY_PACKED`. None if it has more than `most` numbers.
fn after_run(mut bytes: &[u8], most: usize) -> Option<&[u8]> {
    let [block, miniblocks, count, _first] = [(); 4].map(|()| varint(&mut bytes));
    let per_miniblock = block?.checked_div(miniblocks?).filter(|&own| own > 0)?;
    let mut left = count.filter(|&count| count <= most)?.saturating_sub(1);
    while left > 0 {
        varint(&mut bytes)?;
        for &bits in bytes.split_off(..miniblocks?)?.iter().take(left.div_ceil(per_miniblock)) {
            bytes.split_off(..per_miniblock.checked_mul(bits.into())? / 8)?;
            left = left.saturating_sub(per_miniblock);
        }
    }
    Some(bytes)
}

/// Seven bits in each byte, the lowest first.
fn varint(bytes: &mut &[u8]) -> Option<usize> {
    let len = 1 + bytes.iter().position(|byte| byte & 0x80 == 0)?;
    let shift_in = |sum: usize, byte: &u8| sum.checked_mul(128)?.checked_add((byte & 0x7f).into());
    bytes.split_off(..len)?.iter().rev().try_fold(0, shift_in)
}
