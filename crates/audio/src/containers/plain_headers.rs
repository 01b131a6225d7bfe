//! Formats whose header is a few numbers: Sun's AU, and HTK's waveform files.

use cepstra_files::bytes::Order;
use cepstra_files::{Error, Result, require};

use crate::pcm::{Coding, Layout, Pcm};
use crate::region::Region;

pub fn au(file: &mut Region) -> Result<Layout> {
    let header = file.bytes(0, 24)?;
    let order = if header.starts_with(b".snd") { Order::Big } else { Order::Little };
    let [start, len, encoding, sample_rate, channels] =
        [4, 8, 12, 16, 20].map(|at| order.number(header, at, 4));
    require!((24..=file.len()).contains(&start), "the AU header is cut short");
    let coding = match encoding {
        1 => Coding::MuLaw,
        2..=5 => Coding::signed(encoding - 1)?,
        6 => Coding::Float32,
        7 => Coding::Float64,
        27 => Coding::ALaw,
        23..=26 => return Err(Error::codec("G.72x ADPCM")),
        _ => return Err(Error::codec(format_args!("AU encoding {encoding}"))),
    };
    let len = Some(len).filter(|&len| len != 0 && len != 0xFFFF_FFFF);
    Ok(Layout { format: "AU", pcm: Pcm { sample_rate, channels, coding, order }, start, len })
}

/// Whether the header's last four bytes say that samples have two bytes and are a waveform.
pub fn may_be_htk(header: &[u8]) -> bool {
    header.get(8..12) == Some(&[0, 2, 0, 0])
}

/// The format has no signature, so this is None unless the header describes the file exactly.
pub fn htk_waveform(header: &[u8], file_len: u64) -> Option<Layout> {
    let len = 2 * Order::Big.number(header, 0, 4);
    let period = Order::Big.number(header, 4, 4);
    if !may_be_htk(header) || 12 + len != file_len || period == 0 {
        return None;
    }
    // The period is in whole units of 100 ns, which 44.1 kHz and its kin are not.
    let exact = 1e7 / period as f64;
    let usual = [11_025, 22_050, 24_000, 32_000, 44_100, 48_000]
        .into_iter()
        .find(|&rate| (1e7 / rate as f64 - period as f64).abs() < 1.0);
    let sample_rate = usual.unwrap_or(exact.round() as u64);
    let pcm = Pcm { sample_rate, channels: 1, coding: Coding::Signed(2), order: Order::Big };
    Some(Layout { format: "HTK", pcm, start: 12, len: Some(len) })
}
