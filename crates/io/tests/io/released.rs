//! What a release stored must give the same features in every later one. Add to these files for a
//! new format version, and never change them.

use std::path::Path;

use cepstra_features::Extractor;
use cepstra_io::{
    Channel, CmvnScope, Format, Precision, load, read_config, read_features, resample,
};
use cepstra_testkit::assert_close;

const VERSION_1: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/data/version-1");

#[test]
fn saved_configurations_and_transforms_give_the_features_that_they_gave() {
    let folder = Path::new(VERSION_1);
    let audio = load::<f64>(folder.join("speech.wav")).unwrap();
    for name in [
        "corpus-run",
        "lda",
        "sphinx-mfcc",
        "rasta-plp",
        "lpcc",
        "scaled-mvdr",
        "hfcc-fb23",
        "mfcc-fb40",
        "owpf",
        "tecc-gabor",
        "paraformer",
    ] {
        let saved = read_config(folder.join(format!("{name}.toml")), None).unwrap();
        let rate = saved.run.resample.unwrap_or(audio.sample_rate);
        let samples = resample(&audio.samples, audio.sample_rate, rate).unwrap();
        let features = Extractor::new(&saved.config, rate).unwrap().extract(&samples).unwrap();
        let stored = read_features(folder.join(format!("{name}.npy"))).unwrap();
        let expected = &stored.utterances[0].features;
        assert!(expected.frame_count() > 0, "{name}");
        assert_eq!(features.values_per_frame(), expected.values_per_frame(), "{name}");
        assert_close(features.as_slice(), expected.as_slice(), expected.values_per_frame(), 1e-6);
    }
}

#[test]
fn a_saved_run_keeps_how_it_read_and_wrote() {
    let run = read_config(Path::new(VERSION_1).join("speaker-run.toml"), None).unwrap();
    let run = run.run;
    assert_eq!((run.format, run.precision), (Some(Format::ArkText), Some(Precision::F64)));
    assert_eq!((run.audio.channel, run.resample), (Some(Channel::Index(1)), Some(8000)));
    let raw = run.read_options().unwrap().raw.unwrap();
    assert_eq!((raw.sample_rate(), raw.channels(), raw.encoding()), (16_000, 2, "s16be"));
    assert_eq!(run.cmvn_scope, Some(CmvnScope::Speaker));
}
