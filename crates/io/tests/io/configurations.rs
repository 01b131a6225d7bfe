use cepstra_features::{Config, Extractor, Preset};
use cepstra_io::{Channel, RawFormat, apply_statistics, parse_config, read_config};
use cepstra_testkit::assert_refused;
use cepstra_testkit::files::{save, savings};

pub const KALDI: &str = "--use-energy=false   # a comment\n--num_mel_bins=40\n--high-freq=-400\n--dither=1\n--vtln-warp=0.9\n--allow-downsample\n";
pub const HTK: &str = "# Coding\nHPARM: TargetKind = \"PLP_E_D\"\nTARGETRATE = 100000.0\nLPCORDER = 14\nSAVECOMPRESSED = T\nHNET: ANYTHING = 1\nSOURCEFORMAT = NOHEAD\nSOURCERATE = 1250\nBYTEORDER = SUN\n";
pub const SPHINX: &str =
    "-nfilt 25 -transform dct\n-lifter 22\n-feat 1s_c_d_dd\n-cmninit 41.00,-5.29\n";
pub const TOML: &str = "preset = \"sbc\"\n[deltas]\norder = 2\n";

fn changed(preset: Preset, changes: &str) -> Config {
    let mut config = preset.config();
    config.apply_toml(&changes.replace(' ', "\n")).unwrap();
    config
}

#[test]
fn each_kind_of_file_reads_the_same_however_it_was_saved() {
    let folder = tempfile::tempdir().unwrap();
    let cases = [
        (
            "mfcc_hires.conf",
            KALDI,
            changed(
                Preset::KaldiMfcc,
                "energy.position='none' bank={count=40,high_hz=-400} signal.dither=1 vtln.warp=0.9",
            ),
        ),
        (
            "config",
            HTK,
            changed(
                Preset::HtkPlp,
                "frame.sample_period=1250 spectrum.magnitude=true cepstra={order=14,count=12,c0='drop'} energy={position='last',normalise_to_peak=true} deltas={order=1,later_widths=[2,2]}",
            ),
        ),
        (
            "feat.params",
            SPHINX,
            changed(
                Preset::SphinxMfcc,
                "signal.sample_rate=16000 bank.count=25 cepstra={scaling='orthonormal',lifter=22}",
            ),
        ),
        ("mine.toml", TOML, changed(Preset::Sbc, "deltas.order=2")),
        ("fbank.conf", "# all defaults\n", Preset::KaldiFbank.config()),
    ];
    for (name, text, expected) in cases {
        for saved in savings(text) {
            assert_eq!(
                read_config(save(&folder, name, saved), None).unwrap().config,
                expected,
                "{name}"
            );
        }
    }
}

#[test]
fn a_nul_byte_is_refused_with_its_line() {
    let folder = tempfile::tempdir().unwrap();
    let read = |content: &[u8]| read_config(save(&folder, "mine.toml", content), None);
    // At an even and at an odd place, and after each kind of line ending.
    assert_refused(read(b"# a\n# b\n\0"), &["mine.toml", "line 3", "NUL byte"]);
    assert_refused(read(b"# a\r\n# b\r\0\n"), &["line 3", "NUL byte"]);
    assert_refused(read(b"\xff\xfe#\0\n\0\0\0"), &["line 2", "NUL byte"]);
    for unmarked in [b"#\0a\0", b"\0#\0a"] {
        assert_refused(read(unmarked), &["line 1", "UTF-16 with no byte-order mark", "as UTF-8"]);
    }
}

#[test]
fn no_preset_is_taken_for_a_toolkits_file() {
    for preset in Preset::ALL {
        let loaded = cepstra_io::parse_config(&preset.config().to_toml(), "cepstra.toml", None);
        assert_eq!(loaded.unwrap().config, preset.config(), "{preset}");
    }
}

#[test]
fn a_toolkits_file_can_say_how_to_read_audio() {
    assert_eq!(
        parse_config(HTK, "", None).unwrap().run.read_options().unwrap().raw,
        Some(RawFormat::new(8000, 1, "s16be").unwrap())
    );
    assert_eq!(
        parse_config("--channel=1", "plp.conf", None).unwrap().run.channel,
        Some(Channel::Index(1))
    );
}

#[test]
fn a_key_that_would_change_the_numbers_is_named() {
    let cases: [(&str, &[&str]); 9] = [
        ("--num-ceps=13\n--vtln-map=ark:warps", &["line 2", "--vtln-map"]),
        ("--use-log-fbank=true\n--htk-compat=maybe", &["--htk-compat", "`maybe`"]),
        ("--dither=0", &["which program", "kaldi-mfcc"]),
        ("TARGETKIND = LPC\nTARGETRATE = 1e5", &["TARGETKIND", "`LPC`"]),
        ("TARGETKIND = MFCC_E_N_D\nTARGETRATE = 1e5", &["MFCC_E_N_D"]),
        ("TARGETKIND = MFCC\nTARGETRATE = 1e5\nSIMPLEDIFFS = T", &["line 3", "SIMPLEDIFFS"]),
        ("TARGETKIND = MFCC\nTARGETRATE = 1e5\nCMEANDIR = means", &["CMEANDIR"]),
        ("-doublebw yes", &["-doublebw"]),
        ("-warp_params 1.1", &["-warp_params"]),
    ];
    for (text, parts) in cases {
        assert_refused(parse_config(text, "file", None), parts);
    }
    assert_refused(parse_config(KALDI, "mfcc.conf", Some(Preset::Plp)), &["Kaldi", "`plp`"]);
}

#[test]
fn a_models_statistics_apply() {
    let folder = tempfile::tempdir().unwrap();
    let constant_frame = |statistics: &str| {
        let mut config = changed(
            Preset::Mfcc,
            "output='frames' signal.pre_emphasis=0 frame={length='0.125ms',window='rectangular'}",
        );
        apply_statistics(&mut config, save(&folder, "statistics", statistics)).unwrap();
        Extractor::new(&config, 16_000).unwrap().extract(&[1.0, 1.0]).unwrap().into_vec()
    };
    // Means 2 and −1, and variances 4 and 16, over ten frames.
    assert_eq!(constant_frame(" [\n 20 -10 10\n 80 170 0 ]\n"), [-0.5, 0.5]);
    let funasr = "<Nnet>\n<Splice> 2 2\n[ 0 ]\n<AddShift> 2 2\n<LearnRateCoef> 0 [ -2 1 ]\n<Rescale> 2 2\n<LearnRateCoef> 0 [ 0.5 0.25 ]\n</Nnet>";
    assert_eq!(constant_frame(funasr), [-0.5, 0.5]);
}

#[test]
fn a_runs_flags_are_spelt_freely_and_checked() {
    let parse = |text, preset| cepstra_io::parse_config(text, "run.toml", preset);
    let run = parse("[Extract]\nRaw-Rate = 8000\nchannel = 'mean'", None).unwrap();
    assert_eq!(run.run.read_options().unwrap().raw.map(|raw| raw.sample_rate()), Some(8000));
    assert_refused(parse("extract.raw_channels = 2", None), &["raw_rate"]);
    assert_refused(parse("extract.cmvn_scope = 'speaker'", None), &["normalise.moments"]);
    assert_refused(parse("extract.resampel = 8000", None), &["resampel", "`resample`"]);
    assert_refused(parse("preset = 'plp'", Some(Preset::Mfcc)), &["`plp`", "`mfcc`"]);
}
