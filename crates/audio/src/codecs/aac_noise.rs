//! Whether a packet of AAC-LC substitutes noise for some bands (ISO 14496-3, section 4.4.2).

use crate::bits::Bits;

#[derive(Clone, Copy, Default)]
pub struct Bands {
    pub have_noise: bool,
    pub have_sound: bool,
}

struct Windows {
    are_short: bool,
    bands: u32,
    groups: u32,
}

/// Later channels cannot be reached without decoding the first.
pub fn first_channels_bands(packet: &[u8]) -> Option<Bands> {
    const NOISE_CODEBOOK: u32 = 13;
    let mut bits = Bits::new(packet);
    let is_pair = first_element(&mut bits)?;
    let mut shared = None;
    if is_pair && bits.flag()? {
        let windows = windows(&mut bits)?;
        let has_stereo_mask = bits.take(2)? == 1;
        bits.skip(if has_stereo_mask { (windows.groups * windows.bands) as usize } else { 0 })?;
        shared = Some(windows);
    }
    let _gain = bits.take(8)?;
    let windows = shared.or_else(|| windows(&mut bits))?;

    let width = if windows.are_short { 3 } else { 5 };
    let mut found = Bands::default();
    for _ in 0..windows.groups {
        let mut band = 0;
        while band < windows.bands {
            let codebook = bits.take(4)?;
            found.have_noise |= codebook == NOISE_CODEBOOK;
            found.have_sound |= codebook != 0;
            loop {
                let len = bits.take(width)?;
                band += len;
                if len + 1 < 1 << width {
                    break;
                }
            }
        }
    }
    Some(found)
}

/// Passes any filling, and tells whether the element after it is a pair of channels.
fn first_element(bits: &mut Bits) -> Option<bool> {
    loop {
        match (bits.take(3)?, bits.take(4)?) {
            (kind @ (0 | 1), _) => return Some(kind == 1),
            (6, 15) => {
                let more = bits.take(8)?;
                bits.skip(8 * (14 + more as usize))?;
            }
            (6, len) => bits.skip(8 * len as usize)?,
            _ => return None,
        }
    }
}

fn windows(bits: &mut Bits) -> Option<Windows> {
    let are_short = bits.take(4)? >> 1 & 3 == 2;
    if are_short {
        let bands = bits.take(4)?;
        return Some(Windows { are_short, bands, groups: 8 - bits.take(7)?.count_ones() });
    }
    let bands = bits.take(6)?;
    let has_prediction = bits.flag()?;
    (!has_prediction).then_some(Windows { are_short, bands, groups: 1 })
}
