//! Where HTK's and Sphinx's files mean more than their plain keys.

use std::fs;

use cepstra_features::{Auto, Config, Extractor, Preset};
use cepstra_io::{HtkHeader, LoadedConfig, apply_statistics, parse_config, read_config};
use cepstra_testkit::assert_refused;
use cepstra_testkit::files::{save, savings};

const MFCC: &str = "TARGETKIND = MFCC_0\nTARGETRATE = 100000.0\nWINDOWSIZE = 250000.0\n";

fn parsed(text: &str) -> LoadedConfig {
    parse_config(text, "", None).unwrap()
}

fn extractor(config: &Config) -> Extractor<f32> {
    Extractor::new(config, 16_000).unwrap()
}

fn channels(loaded: &LoadedConfig) -> usize {
    extractor(&loaded.config).frequencies().len()
}

#[test]
fn htk_follows_includes_in_their_place() {
    let folder = tempfile::tempdir().unwrap();
    let read = |text: &str| read_config(save(&folder, "main.conf", text), None);
    for saved in savings("NUMCHANS = 40\n") {
        save(&folder, "bank.inc", saved);
        assert_eq!(channels(&read(&format!("{MFCC}#include \"bank.inc\"")).unwrap()), 40);
    }
    for (lines, expected) in [
        ("NUMCHANS = 26\n# include bank.inc", 40),
        ("#include \"bank.inc\"\nNUMCHANS = 26", 26),
        ("# include energy", 20),
        ("#include energy and deltas", 20),
        ("# include \"c0\" as the last", 20),
    ] {
        assert_eq!(channels(&read(&format!("{MFCC}{lines}")).unwrap()), expected, "{lines}");
    }
    fs::create_dir(folder.path().join("more")).unwrap();
    save(&folder, "more/all", format!("{MFCC}#include \"bank.inc\""));
    save(&folder, "more/bank.inc", "NUMCHANS = 30");
    assert_eq!(channels(&read("#include \"more/all\"").unwrap()), 30);

    assert_refused(read(&format!("{MFCC}#include \"gone.inc\"")), &["line 4", "gone.inc"]);
    assert_refused(read("#include \"main.conf\""), &["including itself"]);
    save(&folder, "bank.inc", "\nSIMPLEDIFFS = T");
    assert_refused(read(&format!("{MFCC}#include bank.inc")), &["bank.inc: line 2", "SIMPLEDIFFS"]);
}

#[test]
fn htks_own_module_beats_a_plain_key_and_others_do_not_apply() {
    for (lines, expected) in [
        ("HPARM: NUMCHANS = 40\nNUMCHANS = 26", 40),
        ("NUMCHANS = 26\nhparm:NUMCHANS = 40", 40),
        ("NUMCHANS = 26\nHWAVE: NUMCHANS = 40\nHNET: NUMCHANS = 30", 26),
    ] {
        let loaded = parsed(&format!("{MFCC}{lines}"));
        assert_eq!(channels(&loaded), expected, "{lines}");
        assert_eq!(loaded.notes.len(), usize::from(lines.contains("HWAVE")));
    }
    let raw = parsed(&format!("{MFCC}HWAVE: SOURCEFORMAT = NOHEAD\nHWAVE: SOURCERATE = 1250"));
    assert_eq!(raw.run.read_options().unwrap().raw.unwrap().sample_rate(), 8000);
}

#[test]
fn htks_source_rate_overrides_the_audios() {
    let config = parsed(&format!("{MFCC}SOURCERATE = 1250")).config;
    assert_eq!(extractor(&config).frame_count(16_000), 198);
    assert_eq!(HtkHeader::describing(&config, &extractor(&config)).period, 100_000);
}

#[test]
fn fbank_0_has_its_kind_and_a_note() {
    let loaded = parsed("TARGETKIND = FBANK_E_0_D\nTARGETRATE = 1e5");
    let extractor = extractor(&loaded.config);
    assert_eq!(extractor.column_names()[19..23], ["band19", "c0", "energy", "band0_d1"]);
    assert_eq!(HtkHeader::describing(&loaded.config, &extractor).kind_name(), "FBANK_E_D_0");
    assert!(loaded.notes[0].contains("FBANK_0"));
}

#[test]
fn feat_params_says_which_program_it_follows() {
    let old = parsed("-nfilt 40");
    assert_eq!(old.config.band_filter, Preset::SphinxMfcc.config().band_filter);
    assert!(old.notes[0].contains("follows sphinx_fe, which takes -remove_noise yes; for Pocket"));
    assert!(old.notes[0].ends_with("pocketsphinx-mfcc"));

    let mut expected = Preset::PocketsphinxMfcc.config();
    expected.signal.sample_rate = Auto::Is(16_000);
    let new = parsed("-nfft 0");
    assert_eq!(new.config, expected);
    assert!(new.notes[0].contains("follows PocketSphinx 5, which takes -remove_noise no"));
    let chosen = parse_config("-nfilt 40", "", Some(Preset::PocketsphinxMfcc)).unwrap();
    assert_eq!((chosen.config, chosen.notes), (expected, vec![]));

    assert!(parsed("-remove_noise no").notes.is_empty());
    assert!(parsed("-remove_noise no -samprate 8000 -upperf 3500").notes[0].contains("-nfft 512"));
}

#[test]
fn wenets_statistics_are_read() {
    let folder = tempfile::tempdir().unwrap();
    let text = "{\"mean_stat\": [20.0, 40.0],\n\"var_stat\": [80.0, 250.0], \"frame_num\": 10}";
    let mut config = Config::default();
    for saved in savings(text) {
        apply_statistics(&mut config, save(&folder, "global_cmvn", saved)).unwrap();
        let statistics = &config.normalise.statistics;
        assert_eq!([statistics.mean(), statistics.variance()], [[2.0, 4.0], [4.0, 9.0]]);
    }
    for (from, to, part) in
        [(": 10", ": 0", "frame_num"), ("80.0, ", "", "var_stat 1"), ("mean_", "", "mean_stat")]
    {
        let path = save(&folder, "global_cmvn", text.replace(from, to));
        assert_refused(apply_statistics(&mut config, path), &[part]);
    }
}
