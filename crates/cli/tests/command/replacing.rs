//! Every command replaces only what cepstra could have written, unless it is told to overwrite.

use crate::compare::with_words;

#[test]
fn a_file_of_another_kind_is_replaced_only_with_overwrite() {
    let sandbox = with_words();
    sandbox.speech("a.wav", 16_000);
    sandbox.run(0, "extract a.wav -o target.npy");
    let (manifest, recording) = (sandbox.read("all.csv"), sandbox.read("a.wav"));
    for (call, name, content) in [
        ("match a.wav target.npy -o other.wav", "other.wav", &recording[..]),
        ("match a.wav target.npy -o Cargo.toml", "Cargo.toml", b"[package]\nversion = 1\n"),
        ("extract a.wav -o manifest.csv", "manifest.csv", &manifest),
        ("extract a.wav -o ids.csv", "ids.csv", b"001,1\n002,0\n"),
        ("extract a.wav -o marks.csv", "marks.csv", b"time,label\n0.5,1\n"),
        ("extract a.wav -o notes.npy", "notes.npy", b"notes"),
        ("extract a.wav -o x.ark", "x.scp", b"a a.wav\n"),
        ("extract a.wav -o y.ark", "y.ark.toml", b"mine = true\n"),
        ("extract a.wav -o x.npy --write-utt2dur text", "text", b"a some words\n"),
        ("plot features a.wav -o drawing.svg", "drawing.svg", b"<svg><circle/></svg>"),
        ("compare all.csv -p mfcc -o one", "one/results.csv", b"subject,score\n1,2\n"),
        ("compare all.csv -p mfcc --adapt vtln -o two", "two/speakers.csv", b"speaker,age\n"),
    ] {
        sandbox.write(name, content);
        sandbox.run(2, call).says(&[name.rsplit('/').next().unwrap(), "--overwrite"]);
        assert_eq!(sandbox.read(name), content, "{call}");
        sandbox.run(0, &format!("{call} --overwrite"));
        assert_ne!(sandbox.read(name), content, "{call}");
        // What it wrote itself needs no flag.
        sandbox.run(0, call);
    }
}

#[test]
fn features_of_every_format_are_known_as_ours() {
    let sandbox = with_words();
    sandbox.speech("a.wav", 160_000);
    for flags in ["npy", "npy --transpose", "csv", "csv --times", "htk", "ark", "ark-text", "mfc"] {
        for _ in 0..2 {
            sandbox.run(0, &format!("extract a.wav -o same.out --format {flags}"));
        }
    }
}

#[test]
fn a_new_report_leaves_nothing_of_an_earlier_one_and_all_of_the_users() {
    let sandbox = with_words();
    sandbox.run(0, "compare all.csv -p mfcc -o fresh");
    sandbox.run(0, "compare all.csv -p warped-lp,plp --adapt order,vtln --lda 6 --snr 10 -o out");
    assert!(sandbox.names("out").len() > sandbox.names("fresh").len() + 4);
    for folder in ["out", "fresh"] {
        sandbox.write(&format!("{folder}/mine.spk2warp"), "s0 1.1\n");
    }
    sandbox.run(0, "compare all.csv -p mfcc -o out");
    assert_eq!(sandbox.names("out"), sandbox.names("fresh"));

    sandbox.write("out/speakers.csv", "speaker,age\n");
    sandbox.run(0, "compare all.csv -p mfcc -o out");
    assert_eq!(sandbox.text("out/speakers.csv"), "speaker,age\n");
}
