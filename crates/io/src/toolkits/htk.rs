//! HTK's configuration: lines of `[MODULE:] KEY = VALUE`, with times in units of 100 ns.

use std::path::Path;

use cepstra_features::cepstrum::Moments;
use cepstra_features::energy::{EnergyPosition, EnergySource};
use cepstra_features::engine::{SamplePeriod, Window};
use cepstra_features::{Cepstra, Config, Length, Preset, Tap};
use cepstra_files::{Error, Result, require};

use super::keys::{Keys, check_preset, set};
use super::{LoadedConfig, htk_lines};
use crate::{Channel, Format, RawFormat};

const HARMLESS: &str = "TRACE TARGETFORMAT SAVECOMPRESSED SAVEWITHCRC NATURALREADORDER MAXTRYOPEN EXTENDFILENAMES \
    ABORTONERR NONUMESCAPES FORCECXTEXP FORCELEFTBI FORCERIGHTBI ALLOWXWRDEXP ALLOWCXTEXP CFWORDBOUNDARY FORCEOUT \
    BINARYACCFORMAT KEEPDISTINCT SAVEBINARY SAVEGLOBOPTS RAWMITFORMAT STARTWORD ENDWORD SOURCELABEL TARGETLABEL \
    OUTSILWARN MEASURESIL SILENERGY SPEECHTHRESH SPCSEQCOUNT SPCGLCHCOUNT SILSEQCOUNT SILGLCHCOUNT SILMARGIN \
    AUDIOSIG LINEIN MICIN LINEOUT SPEAKEROUT PHONESOUT";

/// `folder` is where included files are looked for first.
pub(super) fn import(text: &str, folder: &Path, preset: Option<Preset>) -> Result<LoadedConfig> {
    check_preset(preset, "HTK")?;
    let (mut keys, notes) = htk_lines::read(text, folder, HARMLESS)?;
    let kind = keys.take_with(
        "TARGETKIND",
        "MFCC, PLP and FBANK with _E _0 _D _A _T _Z, and MELSPEC with those but _0",
        Kind::parse,
    )?;
    let kind = kind.ok_or_else(|| Error::content("TARGETKIND is missing"))?;

    let mut loaded = LoadedConfig::from(kind.preset.config());
    loaded.toolkit_format = Some(Format::Htk);
    loaded.notes = notes;
    if kind.output == Tap::LogBands && kind.has('0') {
        loaded.notes.push(
            "FBANK_0 gets the c0 that MFCC_0 has; HCopy 3.4 leaves that column undefined".into(),
        );
    }
    source(&mut keys, &mut loaded)?;
    let config = &mut loaded.config;
    analysis(&mut keys, config)?;
    cepstra(&mut keys, config, &kind)?;
    qualifiers(&mut keys, config, &kind)?;
    keys.require_off(&["SIMPLEDIFFS", "V1COMPAT", "USESILDET", "NATURALWRITEORDER"])?;
    keys.ignore(HARMLESS);
    keys.finish("in an HTK configuration")?;
    Ok(loaded)
}

struct Kind {
    preset: Preset,
    output: Tap,
    qualifiers: String,
}

impl Kind {
    fn parse(name: &str) -> Option<Self> {
        let mut parts = name.split('_');
        let (preset, output) = match parts.next()? {
            "mfcc" => (Preset::HtkMfcc, Tap::Cepstra),
            "plp" => (Preset::HtkPlp, Tap::Cepstra),
            "fbank" => (Preset::HtkFbank, Tap::LogBands),
            "melspec" => (Preset::HtkFbank, Tap::Bands),
            _ => return None,
        };
        // _C and _K concern only how the file is stored.
        let qualifiers: Option<String> = parts
            .map(|part| (part.len() == 1 && "e0datzck".contains(part)).then_some(part))
            .collect();
        let kind = Self { preset, output, qualifiers: qualifiers? };
        let needs = [('a', kind.has('d')), ('t', kind.has('a')), ('0', output != Tap::Bands)];
        needs.iter().all(|&(letter, possible)| possible || !kind.has(letter)).then_some(kind)
    }

    fn has(&self, letter: char) -> bool {
        self.qualifiers.contains(letter)
    }
}

fn source(keys: &mut Keys, loaded: &mut LoadedConfig) -> Result<()> {
    keys.choice("SOURCEKIND", &[("waveform", ()), ("anon", ())])?;
    let formats = ["nohead", "wav", "wave", "nist", "timit", "htk", "aiff", "sunau8"]
        .map(|format| (format, format == "nohead"));
    let headerless = keys.choice("SOURCEFORMAT", &formats)?;
    let encoding = keys.take_with("BYTEORDER", "any order", |order| {
        Some(if order == "vax" { "s16le" } else { "s16be" })
    })?;
    let period = keys.number("SOURCERATE")?.filter(|&period| period > 0.0);
    loaded.config.frame.sample_period = period.map_or(SamplePeriod::Htk, SamplePeriod::Fixed);
    let channel = keys.choice("STEREOMODE", &[("left", 0), ("right", 1)])?;
    loaded.run.channel = Some(channel.map_or(Channel::Mean, Channel::Index));
    if headerless == Some(true) {
        let period =
            period.ok_or_else(|| Error::content("SOURCEFORMAT = NOHEAD needs SOURCERATE"))?;
        loaded.run.set_raw(&RawFormat::new(
            (1e7 / period).round() as u32,
            1,
            encoding.unwrap_or("s16le"),
        )?);
    }
    // HTK's dither is uniform within ± this; ours is Gaussian, of the same variance.
    loaded.config.signal.dither = keys.number("ADDDITHER")?.unwrap_or(0.0).abs() / 3_f64.sqrt();
    Ok(())
}

fn analysis(keys: &mut Keys, config: &mut Config) -> Result<()> {
    let time = |units: f64| Length::Ms(units / 1e4);
    let hop = keys.number("TARGETRATE")?.map(time);
    config.frame.hop = hop.ok_or_else(|| Error::content("TARGETRATE is missing"))?;
    set(config, "frame.length", keys.number("WINDOWSIZE")?.map(time))?;
    set(config, "frame.remove_dc", keys.switch("ZMEANSOURCE")?)?;
    set(config, "frame.pre_emphasis", keys.number("PREEMCOEF")?)?;
    if keys.switch("USEHAMMING")? == Some(false) {
        config.frame.window = Window::Rectangular;
    }
    set(config, "spectrum.magnitude", Some(keys.switch("USEPOWER")? != Some(true)))?;
    set(
        config,
        "spectrum.fft_size",
        keys.switch("DOUBLEFFT")?.map(|on| if on { "double" } else { "auto" }),
    )?;
    set(config, "bank.count", keys.count::<u32>("NUMCHANS")?)?;
    // A negative edge means none.
    set(config, "bank.low_hz", keys.number("LOFREQ")?.map(|hz| hz.max(0.0)))?;
    set(config, "bank.high_hz", keys.number("HIFREQ")?.map(|hz| hz.max(0.0)))?;

    let [warp, low, high] = ["WARPFREQ", "WARPLCUTOFF", "WARPUCUTOFF"].map(|key| keys.number(key));
    if let Some(warp) = warp?.filter(|&warp| warp != 1.0) {
        let (low, high) = (low?.unwrap_or(0.0), high?.unwrap_or(0.0));
        require!(
            0.0 < low && low <= high,
            "WARPFREQ needs WARPLCUTOFF and WARPUCUTOFF, the first above 0 and not above the second"
        );
        (config.vtln.warp, config.vtln.low_hz, config.vtln.high_hz) = (warp, low, high);
    }
    Ok(())
}

fn cepstra(keys: &mut Keys, config: &mut Config, kind: &Kind) -> Result<()> {
    config.output = kind.output;
    if kind.output == Tap::Cepstra {
        let count: u16 = keys.count("NUMCEPS")?.unwrap_or(12);
        set(config, "cepstra.count", Some(u32::from(count) + u32::from(kind.has('0'))))?;
        set(config, "cepstra.c0", Some(if kind.has('0') { "last" } else { "drop" }))?;
        set(config, "cepstra.lifter", keys.number("CEPLIFTER")?)?;
    } else if kind.has('0') {
        config.output = Tap::Cepstra;
        config.cepstra = Cepstra::BandsAndC0;
    }
    if kind.preset == Preset::HtkPlp {
        set(config, "cepstra.order", keys.count::<u32>("LPCORDER")?)?;
        set(config, "compression.exponent", keys.number("COMPRESSFACT")?)?;
        set(config, "cepstra.gain", keys.number("CEPSCALE")?)?;
    } else if kind.preset == Preset::HtkMfcc {
        set(config, "compression.gain", keys.number("CEPSCALE")?)?;
    }
    keys.ignore("NUMCEPS CEPLIFTER LPCORDER COMPRESSFACT CEPSCALE");
    Ok(())
}

fn qualifiers(keys: &mut Keys, config: &mut Config, kind: &Kind) -> Result<()> {
    if kind.has('e') {
        config.energy.position = EnergyPosition::Last;
        config.energy.normalise_to_peak = keys.switch("ENORMALISE")?.unwrap_or(true);
        if keys.switch("RAWENERGY")? == Some(false) {
            config.energy.source = EnergySource::Windowed;
        }
        set(config, "energy.peak_scale", keys.number("ESCALE")?)?;
        set(config, "energy.peak_range_db", keys.number("SILFLOOR")?)?;
    }
    keys.ignore("ENORMALISE RAWENERGY ESCALE SILFLOOR");
    if kind.has('z') {
        (config.normalise.moments, config.normalise.skip_last) =
            (Moments::Mean, kind.has('e').into());
        config.normalise.skip_joined = true;
    }
    let mut width = |key| keys.count(key).map(|width| width.unwrap_or(2));
    config.deltas.order = "dat".chars().filter(|&letter| kind.has(letter)).count();
    config.deltas.width = width("DELTAWINDOW")?;
    config.deltas.later_widths = vec![width("ACCWINDOW")?, width("THIRDWINDOW")?];
    Ok(())
}
