//! Which reader a configuration goes to. The YAML has the keys of each toolkit's own files.

use cepstra_features::Preset;
use cepstra_io::{parse_config, read_config};
use cepstra_testkit::assert_refused;
use cepstra_testkit::files::save;

use crate::configurations::{HTK, KALDI, SPHINX, TOML};

const NEMO: &str = "name: \"Conformer-CTC-BPE\"\nmodel:\n  preprocessor:\n    _target_: nemo.collections.asr.modules.AudioToMelSpectrogramPreprocessor\n    features: 80\n";
const ESPNET: &str = "# Run with --ngpu=4\nconfig: conf/train.yaml\nfrontend: default\nfrontend_conf:\n    fs: 16k\n";
const FUNASR: &str = "model: Paraformer\nfrontend: WavFrontend\nfrontend_conf:\n    lfr_m: 7\ntrain_conf:\n  best_model_criterion:\n  -   - valid\n";
const SPEECHBRAIN: &str = "n_mels: 80\ncompute_features: !new:speechbrain.lobes.features.Fbank\n    n_mels: !ref <n_mels>\n";

#[track_caller]
fn assert_is_ours(text: &str, name: &str, key: &str) {
    let message = parse_config(text, name, None).unwrap_err().to_string();
    assert!(message.contains(key), "{name}: {message}");
    assert_eq!(message, cepstra_io::parse_own_config(text, None).unwrap_err().to_string());
}

#[test]
fn a_name_decides_before_any_key() {
    for key in ["target", "target_rate", "sourcerate", "numceps", "windowsize"] {
        for name in ["mine.toml", "MINE.TOML", "mine.toml.gz"] {
            assert_is_ours(&format!("{key} = 13"), name, key);
        }
    }
    for text in [HTK, KALDI, SPHINX, NEMO] {
        assert_refused(parse_config(text, "a.toml", None), &["TOML"]);
        assert_refused(parse_config(text, "a.json", None), &["JSON"]);
    }
    assert_refused(parse_config(TOML, "a.json", None), &["JSON"]);
    assert_refused(parse_config(TOML, "a.yml", None), &["this is YAML"]);
    assert_refused(parse_config("#include \"htk.conf\"", "a.toml", None), &["no settings"]);
}

#[test]
fn a_first_line_decides_before_any_key() {
    for name in ["", "mine.conf"] {
        for start in ["version=1", "# Mine\npreset = 'plp'", "[cepstra]"] {
            assert_is_ours(&format!("{start}\nnumceps = 13"), name, "numceps");
        }
        assert_is_ours("target_rate = 8000", name, "target_rate");
        for text in ["---\nrate: 1", "%YAML 1.2\n---", "rate: 1 # a=b\nsourcerate = 1", "model:"] {
            assert_refused(parse_config(text, name, None), &["this is YAML", "TOML"]);
        }
    }
}

#[test]
fn a_toolkits_file_may_have_any_other_name() {
    let in_lower_case = "hparm: targetkind = MFCC\ntargetrate = 100000";
    for (text, usual) in
        [(HTK, "config"), (in_lower_case, "config"), (KALDI, "mfcc.conf"), (SPHINX, "feat.params")]
    {
        let expected = parse_config(text, usual, None).unwrap();
        for name in ["mfcc", "mfcc.conf", "mfcc.cfg", "mfcc.config", "mfcc.toml.txt"] {
            assert_eq!(parse_config(text, name, None).unwrap(), expected, "{name}");
        }
    }
}

#[test]
fn what_was_saved_opens_under_any_name() {
    let saved = format!("# Found: the preset plp.\n{}", Preset::Plp.config().to_toml());
    for name in ["found", "found.conf", "found.json", "found.yaml"] {
        assert_eq!(parse_config(&saved, name, None).unwrap().config, Preset::Plp.config());
    }
}

#[test]
fn a_models_yaml_is_refused_with_the_nearest_preset() {
    let nemo = |features| NEMO.replace("80", features);
    let cases: [(&str, &str, &[&str]); 8] = [
        ("model_config.yaml", NEMO, &["NeMo's YAML", "is `nemo-80`;"]),
        ("model_config.yaml", &nemo("128 # wide"), &["NeMo's YAML", "is `nemo-128`;"]),
        ("model_config.yaml", &nemo("&n_mels 64"), &["`nemo-80` with bank.count = 64"]),
        ("model_config.yaml", &nemo("${model.n_mels}"), &["`nemo-80` or `nemo-128`"]),
        ("config.yaml", ESPNET, &["ESPnet's YAML", "no preset is exactly", "`librosa-mel`"]),
        ("config.yaml", FUNASR, &["FunASR's YAML", "`paraformer`", "am.mvn"]),
        ("hyperparams.yaml", SPEECHBRAIN, &["SpeechBrain's YAML", "`speechbrain-fbank`"]),
        // WeNet's, which has some of ESPnet's keys.
        ("config.yaml", "encoder: conformer\nencoder_conf:\nmodel_conf:", &["this is YAML"]),
    ];
    for (name, text, parts) in cases {
        let folder = tempfile::tempdir().unwrap();
        assert_refused(parse_config(text, "", None), parts);
        assert_refused(read_config(save(&folder, name, text), None), parts);
        assert_refused(read_config(&folder, None), &[&[name], parts].concat());

        let json = r#"{"feature_extractor_type": "WhisperFeatureExtractor"}"#;
        save(&folder, "preprocessor_config.json", json);
        read_config(&folder, None).unwrap();
    }
}

#[test]
fn a_nemo_file_is_refused_by_its_name() {
    let folder = tempfile::tempdir().unwrap();
    assert_refused(read_config(folder.path().join("gone.nemo"), None), &["gone.nemo", "os error"]);
    let parts = ["parakeet.nemo", "NeMo", "YAML", "`nemo-80` or `nemo-128`"];
    assert_refused(read_config(save(&folder, "parakeet.nemo", [0; 1024]), None), &parts);
    assert_refused(read_config(&folder, None), &parts);
}
