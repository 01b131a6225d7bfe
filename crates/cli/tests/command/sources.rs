//! What a run does with outputs whose audio is not what it was.

use std::fs;

use crate::{Sandbox, mfcc};

/// Runs `test` with a folder and with an archive, and the file that then has the utterance `001`.
fn in_both_outputs(test: impl Fn(&Sandbox, &str, &str)) {
    test(&Sandbox::new(), "out/", "out/001.npy");
    test(&Sandbox::new(), "out/x.ark", "out/x.ark");
}

fn forget_sources(sandbox: &Sandbox) {
    let removed = fs::remove_dir_all(sandbox.path("out/.cepstra-sources"));
    removed.or_else(|_| fs::remove_file(sandbox.path("out/.x.ark.sources"))).unwrap();
}

#[test]
fn another_source_is_never_kept_and_its_replacement_warns() {
    in_both_outputs(|sandbox, output, file| {
        let clips = [("train", 2000), ("test", 2001)].map(|(part, len)| {
            let name = format!("{part}/001.wav");
            sandbox.write(&format!("lists/{part}.txt"), sandbox.path(&name).to_str().unwrap());
            mfcc(&sandbox.speech(&name, len))
        });
        for flags in ["", "--resume"] {
            sandbox.run(0, &format!("extract lists/train.txt -o {output}"));
            assert_eq!(sandbox.features(file), clips[..1]);
            let outcome = sandbox.run(0, &format!("extract lists/test.txt -o {output} {flags}"));
            outcome.says(&["warning", "train/001.wav with those of", "test/001.wav"]);
            assert_eq!(sandbox.features(file), clips[1..]);
        }
        forget_sources(sandbox);
        sandbox
            .run(0, &format!("extract lists/train.txt -o {output} --resume"))
            .says(&["warning", "unknown source"]);
        assert_eq!(sandbox.features(file), clips[..1]);
    });
}

#[test]
fn changed_audio_segments_and_speakers_are_done_again() {
    in_both_outputs(|sandbox, output, _| {
        let call = "extract list.csv --cmvn mean --cmvn-scope speaker -o";
        let check = |rows: [&str; 4], counts| {
            sandbox.write("list.csv", format!("id,path,end_ms,speaker\n{}\n", rows.join("\n")));
            sandbox.run(0, &format!("{call} {output} --resume")).says(&[counts]);
            sandbox.run(0, &format!("{call} fresh/{output}"));
            let is_data = |(name, _): &(String, _)| !name.ends_with(".scp");
            assert!(
                sandbox
                    .tree("out")
                    .into_iter()
                    .filter(is_data)
                    .eq(sandbox.tree("fresh/out").into_iter().filter(is_data))
            );
        };
        ["a.wav", "b.wav", "c.wav"]
            .into_iter()
            .zip(3000..)
            .for_each(|(name, len)| drop(sandbox.speech(name, len)));
        let mut rows = ["1,a.wav,100,x", "2,b.wav,100,y", "3,a.wav,150,y", "4,c.wav,100,z"];
        check(rows, "4 done,");
        check(rows, "0 done, 4 done before");
        rows[0] = "1,a.wav,120,x";
        check(rows, "1 done, 3 done before");
        // Both speakers' statistics change.
        rows[2] = "3,a.wav,150,x";
        check(rows, "3 done, 1 done before");
        rows.swap(0, 3);
        check(rows, "0 done, 4 done before");

        // Other samples, of the same length and with the same time.
        let time = sandbox.path("c.wav").metadata().unwrap().modified().unwrap();
        sandbox.save("c.wav", &cepstra_testkit::signals::speech_like(3002, 1), 16_000, 1);
        fs::File::options()
            .write(true)
            .open(sandbox.path("c.wav"))
            .unwrap()
            .set_modified(time)
            .unwrap();
        check(rows, "1 done, 3 done before");
    });
}

#[test]
fn an_unfinished_archive_keeps_what_follows_a_changed_utterance() {
    let sandbox = Sandbox::new();
    (0..4).for_each(|i| drop(sandbox.speech(&format!("in/{i}.wav"), 2000 + i)));
    sandbox.run(0, "extract in -o x.ark");
    for (whole, partial) in [("x.ark", "x.ark.partial"), ("x.ark.toml", "x.ark.partial.toml")] {
        fs::rename(sandbox.path(whole), sandbox.path(partial)).unwrap();
    }
    sandbox.speech("in/1.wav", 9000);
    sandbox.run(0, "extract in -o x.ark --resume").says(&["1 done, 3 done before"]);
    sandbox.run(0, "extract in -o fresh.ark");
    assert!(sandbox.read("x.ark") == sandbox.read("fresh.ark"));
}

#[test]
fn features_outlive_their_audio_but_do_not_pass_for_another_recordings() {
    in_both_outputs(|sandbox, output, file| {
        let expected = mfcc(&sandbox.speech("001.wav", 2000));
        sandbox.speech("002.wav", 2001);
        sandbox.write("wav.scp", "001 001.wav\n002 002.wav\n");
        let call = format!("extract wav.scp -o {output} --resume");
        sandbox.run(0, &call);
        fs::remove_file(sandbox.path("001.wav")).unwrap();
        sandbox.run(0, &call).says(&["the audio is gone", "2 done before"]);
        assert_eq!(sandbox.features(file)[0], expected);
        sandbox.write("wav.scp", "001 other.wav\n002 002.wav\n");
        sandbox.run(1, &call);
        match output {
            "out/" => {
                assert_eq!(sandbox.names("out"), ["001.npy.stale", "002.npy", "cepstra.toml"])
            }
            _ => assert_eq!(sandbox.keys(file), ["002"]),
        }
    });
}

/// Release 1 wrote the same files, with no ledger.
#[test]
fn an_earlier_releases_outputs_resume_though_their_statistics_have_moved() {
    in_both_outputs(|sandbox, output, file| {
        (1..4).for_each(|i| drop(sandbox.speech(&format!("in/00{i}.wav"), 2000 + i)));
        let call = format!("extract in -o {output} --cmvn mean-var --cmvn-scope corpus --resume");
        sandbox.run(0, &call);
        forget_sources(sandbox);
        let record = if output == "out/" { "out/cepstra.toml" } else { "out/x.ark.toml" };
        let move_mean = |by: f64| {
            let text = sandbox.text(record);
            let (before, rest) = text.split_once("mean = [").unwrap();
            let (mean, after) = rest.split_once(',').unwrap();
            let mean: f64 = mean.trim().parse().unwrap();
            sandbox.write(record, format!("{before}mean = [{},{after}", mean + by));
        };
        move_mean(1e-6);
        let mut features = sandbox.read(file);
        let last = features.len() - 4;
        features[last] ^= 1;
        sandbox.write(file, &features);
        sandbox.run(0, &call).says(&["checked against the audio", "0 done, 3 done before"]);
        assert!(!sandbox.run(0, &call).stderr.contains("checked"));
        assert!(sandbox.read(file) == features);
        move_mean(0.5);
        sandbox.run(2, &call).says(&["cannot be resumed"]);
    });
}

#[test]
fn deleting_audio_or_mistyping_its_folder_loses_nothing() {
    let sandbox = Sandbox::new();
    ["audio/a.wav", "audio/b.wav"]
        .into_iter()
        .zip(2000..)
        .for_each(|(name, len)| drop(sandbox.speech(name, len)));
    sandbox.write("lists/x.csv", "path,speaker\naudio/a.wav,x\naudio/b.wav,y\n");
    let call = "extract lists/x.csv -o out/x.ark --resume";
    sandbox.run(0, &format!("{call} --write-cmvn out/cmvn.ark"));
    sandbox.run(0, "extract lists/x.csv -o out/folder");
    let whole = sandbox.tree("out");
    sandbox
        .run(2, "extract lists/x.csv -o out/folder -p plp --overwrite --audio-root lists")
        .says(&["nothing was overwritten"]);
    fs::remove_file(sandbox.path("audio/a.wav")).unwrap();
    sandbox
        .run(1, &format!("{call} --write-cmvn out/cmvn.ark"))
        .says(&["cmvn.ark was not written"]);
    fs::remove_dir_all(sandbox.path("audio")).unwrap();
    sandbox.write("lists/x.csv", "id,path\na,audio/a.wav\nb,audio/b.wav\n");
    sandbox.run(0, call).says(&["2 done before"]);
    assert!(sandbox.tree("out") == whole);
}

#[cfg(unix)]
#[test]
fn a_command_is_run_again_when_a_file_that_it_names_changes() {
    let sandbox = Sandbox::new();
    sandbox.write("wav.scp", "a dd if=take |\n");
    for len in [2000, 2001] {
        let expected = mfcc(&sandbox.speech("take", len));
        sandbox.run(0, "extract wav.scp --allow-commands -o x.ark --resume");
        assert_eq!(sandbox.features("x.ark"), [expected]);
    }
}
