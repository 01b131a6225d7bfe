use std::fs;

use crate::Sandbox;

fn with_corpus() -> Sandbox {
    let sandbox = Sandbox::new();
    (0..5).for_each(|i| drop(sandbox.speech(&format!("in/{i}.wav"), 2000 + 500 * i)));
    sandbox
}

#[test]
fn a_folder_is_finished_only_with_the_same_configuration() {
    let sandbox = with_corpus();
    sandbox.run(0, "extract in -o out --resume");
    let whole = sandbox.tree("out");
    fs::rename(sandbox.path("out/3.npy"), sandbox.path("out/.3.npy.partial")).unwrap();
    sandbox.run(2, "extract in -o out --resume --deltas 1").says(&[
        "order = 0",
        "[deltas]",
        "order = 1",
    ]);
    sandbox
        .run(2, "extract in -o out --resume --precision f64")
        .says(&["[extract]", "precision = \"f64\""]);
    sandbox.run(0, "extract in -o out --resume").says(&["1 done, 4 done before"]);
    assert!(sandbox.tree("out") == whole);

    sandbox.run(2, "extract in -o out -p plp").says(&["--overwrite"]);
    sandbox
        .run(2, "extract in -o out -c out/cepstra.toml --deltas 1 --overwrite")
        .says(&["is an input"]);
    sandbox.run(2, "extract in/0.wav in/1.wav -o out -p plp --overwrite").says(&["not among"]);
    sandbox.run(0, "extract in -o out -p plp --overwrite");
    assert!(
        sandbox.tree("out").iter().zip(&whole).all(|(new, old)| new.0 == old.0 && new.1 != old.1)
    );
}

#[test]
fn an_archive_cut_anywhere_is_finished_to_the_same_bytes() {
    for format in ["ark", "ark-text"] {
        let (sandbox, call) = (with_corpus(), format!("extract in -o out/x.ark --format {format}"));
        sandbox.run(0, &call);
        let (whole, archive) = (sandbox.tree("out"), sandbox.read("out/x.ark"));
        let script = String::from_utf8(sandbox.read("out/x.scp")).unwrap();
        let third: usize =
            script.lines().nth(2).unwrap().rsplit(':').next().unwrap().parse().unwrap();
        for cut in [0, 1, third - 3, third - 2, third, third + 40, archive.len() - 1, archive.len()]
        {
            fs::rename(sandbox.path("out/x.ark.toml"), sandbox.path("out/x.ark.partial.toml"))
                .unwrap();
            ["out/x.ark", "out/x.scp"]
                .into_iter()
                .for_each(|name| fs::remove_file(sandbox.path(name)).unwrap());
            sandbox.write("out/x.ark.partial", &archive[..cut]);
            if cut > 0 {
                sandbox.run(2, &format!("{call} --resume -p plp")).says(&["cannot be resumed"]);
            }
            sandbox.run(0, &format!("{call} --resume"));
            assert!(sandbox.tree("out") == whole, "{format} cut at {cut}");
        }
    }
}

#[test]
fn a_mended_input_gives_the_bytes_of_a_fresh_run() {
    let sandbox = with_corpus();
    sandbox.write("utt2spk", "0 a\n1 b\n2 b\n3 c\n4 c\n");
    let by_speaker = "--cmvn mean --cmvn-scope speaker --utt2spk utt2spk";
    for (flags, name, done) in [
        ("", "x.ark", "1 done, 4 done before"),
        (by_speaker, "y.ark", "2 done, 3 done before"),
        (by_speaker, "z", "2 done, 3 done before"),
    ] {
        sandbox.write("in/2.wav", "broken");
        sandbox.run(1, &format!("extract in -o {name} {flags}"));
        sandbox
            .run(1, &format!("extract in -o {name} {flags} --resume"))
            .says(&["2.wav", "done before"]);
        sandbox.speech("in/2.wav", 1000);
        sandbox.run(0, &format!("extract in -o {name} {flags} --resume")).says(&[done]);
        sandbox.run(0, &format!("extract in -o fresh-{name} {flags}"));
        assert!(sandbox.tree(name) == sandbox.tree(&format!("fresh-{name}")), "{name}");
    }
    let kept = sandbox.read("x.ark");
    sandbox.run(1, "extract gone.wav -o x.ark");
    sandbox
        .run(2, "extract in/0.wav in/4.wav -o x.ark --resume")
        .says(&["`1`", "cannot be resumed"]);
    assert!(sandbox.read("x.ark") == kept);
}

#[test]
fn a_saved_configuration_brings_its_flags() {
    let sandbox = with_corpus();
    sandbox
        .run(0, "extract in -o train --resample 8000 --channel 0 --cmvn mean --cmvn-scope corpus");
    sandbox.run(0, "extract in -o test -c train/cepstra.toml");
    assert!(sandbox.tree("train") == sandbox.tree("test"));
}

#[cfg(unix)]
#[test]
fn a_killed_run_leaves_no_half_output_and_is_finished() {
    let sandbox = with_corpus();
    // The third input's command kills cepstra, its parent, the first time only.
    sandbox.write("wav.scp", "a in/0.wav\nb in/1.wav\nc test -e once || { touch once; kill -9 $PPID; }; cat in/2.wav |\nd in/3.wav\n");
    for (output, left) in [
        ("out/", &["a.npy", "b.npy", "cepstra.toml"][..]),
        ("out/x.ark", &["x.ark.partial", "x.ark.partial.toml"]),
    ] {
        let call = format!("extract wav.scp --allow-commands -j 1 -o {output}");
        assert_eq!(sandbox.command(&call).output().unwrap().status.code(), None);
        assert_eq!(sandbox.names("out"), left);
        sandbox.run(0, &format!("{call} --resume"));
        let resumed = sandbox.tree("out");
        fs::remove_dir_all(sandbox.path("out")).unwrap();
        sandbox.run(0, &call);
        assert!(sandbox.tree("out") == resumed);
        fs::remove_dir_all(sandbox.path("out"))
            .and_then(|()| fs::remove_file(sandbox.path("once")))
            .unwrap();
    }
}

#[test]
fn a_saved_configuration_survives_comments_and_printing_and_yields_to_flags() {
    let sandbox = with_corpus();
    sandbox.write("utt2spk", "0 a\n1 b\n2 b\n3 c\n4 c\n");
    let by_speaker = "--utt2spk utt2spk --cmvn mean --cmvn-scope speaker --precision f64";
    sandbox.run(0, &format!("extract in -o first.ark {by_speaker}"));
    let printed = sandbox.run(0, "presets -c first.ark.toml").stdout;
    sandbox.write("mine.toml", format!("# my notes\n{printed}"));
    sandbox.run(0, "extract in -o again.ark --utt2spk utt2spk -c mine.toml");
    assert!(sandbox.read("first.ark") == sandbox.read("again.ark"));

    sandbox.run(0, "extract in -o changed.ark -c mine.toml --set normalise.scope=sliding");
    sandbox.run(0, "extract in -o sliding.ark --cmvn mean --cmvn-scope sliding --precision f64");
    assert!(sandbox.read("changed.ark") == sandbox.read("sliding.ark"));
}

#[test]
fn a_saved_configuration_resamples_as_its_preset_did() {
    let sandbox = Sandbox::new();
    sandbox.record("in/call.wav", 4000, 8000, 1);
    sandbox.run(0, "extract in -o first -p sphinx-mfcc --deltas 1").says(&["resampled"]);
    sandbox.run(0, "extract in -o again -c first/cepstra.toml");
    assert!(sandbox.tree("first") == sandbox.tree("again"));
}

#[test]
fn resuming_adopts_no_file_from_before_the_record() {
    let sandbox = with_corpus();
    sandbox.run(0, "extract in/1.wav -p kaldi-fbank -o out/1.npy");
    let foreign = fs::File::options().write(true).open(sandbox.path("out/1.npy")).unwrap();
    foreign.set_modified(std::time::UNIX_EPOCH).unwrap();
    sandbox.run(0, "extract in/0.wav -o out/");
    sandbox.run(0, "extract in -o out --resume").says(&["4 done, 1 done before"]);
}

#[test]
fn overwriting_with_the_same_configuration_keeps_what_it_cannot_make_again() {
    let sandbox = with_corpus();
    sandbox.run(0, "extract in -o out");
    let whole = sandbox.tree("out");
    sandbox.write("in/2.wav", "broken");
    sandbox.run(1, "extract in -o out --overwrite");
    assert!(sandbox.tree("out") == whole);
    sandbox.run(2, "extract in -o out --overwrite --format htk").says(&[".npy is not among"]);
}

#[test]
fn a_flag_changes_one_saved_option_of_raw_audio_and_keeps_the_others() {
    let sandbox = Sandbox::new();
    sandbox.write("a.raw", Vec::from_iter((0..16_000_u32).map(|i| (i * i % 251) as u8)));
    sandbox
        .write("run.toml", "[extract]\nraw_rate = 8000\nraw_channels = 2\nraw_encoding = 'mulaw'");
    for (change, whole) in [
        ("--raw-rate 16000", "--raw-rate 16000 --raw-channels 2 --raw-encoding mulaw"),
        ("--raw-encoding alaw", "--raw-rate 8000 --raw-channels 2 --raw-encoding alaw"),
    ] {
        sandbox.run(0, &format!("extract a.raw -c run.toml {change} -o changed.npy"));
        sandbox.run(0, &format!("extract a.raw {whole} -o whole.npy"));
        assert!(sandbox.read("changed.npy") == sandbox.read("whole.npy"), "{change}");
    }
    sandbox.run(2, "extract a.raw --raw-channels 2").says(&["need --raw-rate"]);
}
