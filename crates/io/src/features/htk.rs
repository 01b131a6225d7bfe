use cepstra_features::cepstrum::{C0, Moments, Scope, SpliceConfig};
use cepstra_features::energy::EnergyPosition;
use cepstra_features::{Bank, Cepstra, Config, Extractor, Features, Sample, Tap};
use cepstra_files::bytes::Order::Big;
use cepstra_files::{Result, require};

const BASES: [&str; 12] = [
    "WAVEFORM",
    "LPC",
    "LPREFC",
    "LPCEPSTRA",
    "LPDELCEP",
    "IREFC",
    "MFCC",
    "FBANK",
    "MELSPEC",
    "USER",
    "DISCRETE",
    "PLP",
];

/// Each qualifier's letter, from bit 6 on.
const QUALIFIERS: &str = "ENDACZK0VT";

fn base(name: &str) -> u16 {
    BASES.iter().position(|&base| base == name).unwrap_or_default() as u16
}

fn qualifier(letter: char) -> u16 {
    QUALIFIERS.find(letter).map_or(0, |bit| 64 << bit)
}

/// What an HTK file says of its frames.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub struct HtkHeader {
    /// The time from one frame to the next, in units of 100 ns.
    pub period: u32,
    /// The code of the parameter kind, with its qualifiers.
    pub kind: u16,
}

/// `USER` frames, every 10 ms.
impl Default for HtkHeader {
    fn default() -> Self {
        Self { period: 100_000, kind: base("USER") }
    }
}

impl HtkHeader {
    /// The header for what `extractor` gives. It was built from `config`.
    ///
    /// The kind is `USER` unless the values lie in HTK's order: c1…cN, then c0, then the energy.
    pub fn describing<T: Sample>(config: &Config, extractor: &Extractor<T>) -> Self {
        let rate = config.frame.sample_period.rate_for_lengths(extractor.sample_rate());
        let hop_seconds = extractor.hop() as f64 / rate;
        let has_bank = !matches!(config.bank, Bank::None);
        let (name, c0) = match (config.output, &config.cepstra) {
            (Tap::Bands, _) if has_bank => ("MELSPEC", C0::Drop),
            (Tap::LogBands, _) if has_bank => ("FBANK", C0::Drop),
            (Tap::Cepstra, Cepstra::Dct(dct)) => ("MFCC", dct.c0),
            (Tap::Cepstra, Cepstra::BandsAndC0) if has_bank => ("FBANK", C0::Last),
            (Tap::Cepstra, Cepstra::Plp(plp)) => ("PLP", plp.c0),
            (Tap::Cepstra, Cepstra::Predictor(lpcc)) if lpcc.c0 == C0::Drop => {
                ("LPCEPSTRA", C0::Drop)
            }
            _ => ("USER", C0::Drop),
        };
        let (energy, normalise, deltas) =
            (config.energy.position, &config.normalise, config.deltas.order);
        // A mask follows the deltas.
        let is_remixed = config.splice != SpliceConfig::default()
            || !config.projection.rows.is_empty()
            || config.join.iter().any(|branch| branch.output == Tap::Vad);
        let has_htk_deltas = !is_remixed && deltas <= 3;
        let in_order = has_htk_deltas
            && config.join.is_empty()
            && c0 != C0::First
            && matches!(energy, EnergyPosition::None | EnergyPosition::Last);
        let qualifiers = [
            ('E', in_order && energy == EnergyPosition::Last),
            ('0', in_order && c0 == C0::Last),
            ('D', has_htk_deltas && deltas >= 1),
            ('A', has_htk_deltas && deltas >= 2),
            ('T', has_htk_deltas && deltas >= 3),
            ('Z', normalise.moments != Moments::None && normalise.scope == Scope::Utterance),
        ];
        let flags: u16 = qualifiers
            .iter()
            .filter(|(_, present)| *present)
            .map(|&(letter, _)| qualifier(letter))
            .sum();
        Self {
            period: (hop_seconds * 1e7).round() as u32,
            kind: base(if in_order { name } else { "USER" }) | flags,
        }
    }

    /// The kind as HTK writes it, such as `MFCC_D_A_0`.
    pub fn kind_name(&self) -> String {
        let qualifiers = "EDNATCKZ0V".chars().filter(|&letter| self.kind & qualifier(letter) != 0);
        let base = BASES.get(usize::from(self.kind & 63)).unwrap_or(&"UNKNOWN");
        qualifiers.fold((*base).to_owned(), |name, letter| format!("{name}_{letter}"))
    }

    pub(super) fn bytes(&self, frames: u64, values_per_frame: usize) -> Result<Vec<u8>> {
        require!(
            4 * values_per_frame <= i16::MAX as usize,
            "an HTK frame holds at most 8191 values, and these have {values_per_frame}"
        );
        require!(frames <= i32::MAX as u64, "an HTK file holds at most {} frames", i32::MAX);
        let kind = self.kind & !(qualifier('C') | qualifier('K'));
        Ok([
            &(frames as u32).to_be_bytes()[..],
            &self.period.to_be_bytes(),
            &(4 * values_per_frame as u16).to_be_bytes(),
            &kind.to_be_bytes(),
        ]
        .concat())
    }
}

/// None unless the header describes the file exactly, since the format has no signature.
pub(super) fn read(bytes: &[u8]) -> Option<(HtkHeader, Features<f64>)> {
    let header =
        HtkHeader { period: Big.number(bytes, 4, 4) as u32, kind: Big.number(bytes, 10, 2) as u16 };
    let (frames, frame_bytes) =
        (Big.number(bytes, 0, 4) as usize, Big.number(bytes, 8, 2) as usize);
    let checksum = if header.kind & qualifier('K') == 0 { 0 } else { 2 };
    let holds_floats =
        !matches!(*BASES.get(usize::from(header.kind & 63))?, "WAVEFORM" | "IREFC" | "DISCRETE");
    let body = bytes
        .get(12..bytes.len().checked_sub(checksum)?)
        .filter(|body| holds_floats && Some(body.len()) == frames.checked_mul(frame_bytes))?;
    if header.kind & qualifier('C') == 0 {
        return Some((
            header,
            Features::new(Big.floats(body).collect(), frame_bytes / 4)
                .ok()
                .filter(|_| frame_bytes % 4 == 0)?,
        ));
    }
    // Compressed: a row of scales A and a row of offsets B, then 16-bit values s = A·x − B.
    let (rows, shorts) = body.split_at_checked(4 * frame_bytes).filter(|_| frame_bytes % 2 == 0)?;
    let rows: Vec<f64> = Big.floats(rows).collect();
    let (scales, offsets) = rows.split_at(frame_bytes / 2);
    let columns = scales.iter().zip(offsets).cycle();
    let values =
        shorts.as_chunks().0.iter().zip(columns).map(|(&short, (scale, offset))| {
            (f64::from(i16::from_be_bytes(short)) + offset) / scale
        });
    Some((header, Features::new(values.collect(), frame_bytes / 2).ok()?))
}
