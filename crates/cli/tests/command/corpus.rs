use cepstra_features::Config;
use cepstra_testkit::assert_close;

use crate::{Sandbox, library};

#[test]
fn a_folder_is_mirrored_and_one_bad_file_does_not_stop_the_rest() {
    let sandbox = Sandbox::new();
    let samples = sandbox.speech("in/a/déjà vu.1.WAV", 3000);
    sandbox.speech("in/b/no-extension", 100);
    sandbox.speech("in/c.wav", 2000);
    sandbox.write("in/b/broken.wav", "RIFF");
    sandbox.write("in/a/._hidden.wav", "junk");
    sandbox.write("in/readme.txt", "words");
    sandbox.run(1, "extract in -o out").says(&[
        "broken.wav",
        "too few for a frame",
        "not audio: 1",
        "3 done, 1 failed",
    ]);
    assert_eq!(
        sandbox.names("out"),
        ["a/déjà vu.1.npy", "b/no-extension.npy", "c.npy", "cepstra.toml"]
    );
    assert_eq!(sandbox.features("out/a/déjà vu.1.npy"), [library(&Config::default(), &samples)]);
    assert_eq!(
        cepstra_io::read_config(sandbox.path("out/cepstra.toml"), None).unwrap().config,
        Config::default()
    );
}

#[test]
fn threads_and_shards_do_not_change_a_byte() {
    let sandbox = Sandbox::new();
    let rows: String = (0..90).map(|i| format!("{i}.wav,s{}\n", i % 4)).collect();
    sandbox.write("in/list.csv", format!("path,speaker\n{rows}"));
    (0..90).for_each(|i| drop(sandbox.speech(&format!("in/{i}.wav"), 500 + 97 * (i * 31 % 90))));
    let run = |flags: &str| {
        sandbox.run(0, &format!("extract in/list.csv --set signal.dither=0.01 --cmvn mean-var --cmvn-scope speaker {flags}"))
    };
    for flags in ["-j 1 -o one", "-j 5 -o five", "-j 1 -o one.ark", "-j 5 -o five.ark"] {
        run(flags);
    }
    for i in 1..=3 {
        run(&format!("--shard {i}/3 -o parts"));
        run(&format!("--shard {i}/3 -o part.ark"));
    }
    assert!(
        sandbox.results("one").len() == 91
            && sandbox.tree("one") == sandbox.tree("five")
            && sandbox.results("one") == sandbox.results("parts")
    );
    let joined = [1, 2, 3].map(|i| sandbox.read(&format!("part.{i}-of-3.ark"))).concat();
    assert!(
        sandbox.read("one.ark") == sandbox.read("five.ark") && sandbox.read("one.ark") == joined
    );
    sandbox.run(2, "extract in -o x --shard 0/3").says(&["from 1 to N"]);
}

#[test]
fn a_kaldi_folder_is_cut_and_normalised_by_speaker() {
    let sandbox = Sandbox::new();
    let (first, second) = (sandbox.speech("a.wav", 16_000), sandbox.speech("b.wav", 8000));
    sandbox.write("data/wav.scp", "a a.wav\nb b.wav\n");
    sandbox.write("data/segments", "x-1 a 0.5 0.75\ny-1 a 0.1 0.6\nx-2 b 0.25 -1\n");
    sandbox.write("data/utt2spk", "x-1 x\nx-2 x\ny-1 y\n");
    let plain = [&first[8000..12_000], &first[1600..9600], &second[4000..]]
        .map(|part| library(&Config::default(), part));
    sandbox.run(0, "extract data -o plain.ark");
    assert_eq!(sandbox.features("plain.ark"), plain);
    let by_script: Vec<_> = cepstra_io::FeatureReader::open(sandbox.path("plain.scp"))
        .unwrap()
        .map(Result::unwrap)
        .collect();
    assert_eq!(by_script, cepstra_io::read_features(sandbox.path("plain.ark")).unwrap().utterances);

    let less_mean = |own: &[f32], group: Vec<f32>| {
        let mean = |i: usize| {
            group.iter().skip(i % 13).step_by(13).sum::<f32>() / (group.len() / 13) as f32
        };
        own.iter().enumerate().map(|(i, value)| value - mean(i)).collect::<Vec<_>>()
    };
    sandbox.run(0, "extract data/wav.scp --cmvn mean --cmvn-scope speaker -o speaker.ark");
    assert_close(
        &sandbox.features("speaker.ark")[2],
        &less_mean(&plain[2], [&plain[0][..], &plain[2]].concat()),
        13,
        1e-4,
    );
    sandbox.run(0, "extract data --cmvn mean --cmvn-scope corpus -o all.ark");
    assert_close(&sandbox.features("all.ark")[1], &less_mean(&plain[1], plain.concat()), 13, 1e-4);
    // The saved configuration has the corpus's statistics.
    sandbox.run(0, "extract data -c all.ark.toml -o again.ark");
    assert_eq!(sandbox.read("again.ark"), sandbox.read("all.ark"));
    sandbox.run(2, "extract a.wav --cmvn mean --cmvn-scope speaker").says(&["no speaker"]);
}

#[cfg(unix)]
#[test]
fn a_command_in_a_list_runs_only_when_allowed() {
    let sandbox = Sandbox::new();
    let samples = sandbox.speech("a.wav", 2000);
    sandbox.write("wav.scp", "good touch ran; cat a.wav |\nbad cat a.wav; exit 3 |\n");
    sandbox.run(2, "extract wav.scp -o out.ark").says(&["--allow-commands"]);
    assert!(!sandbox.path("ran").exists());
    sandbox.run(1, "extract wav.scp -o out.ark --allow-commands").says(&["bad", "3"]);
    assert_eq!(sandbox.features("out.ark"), [library(&Config::default(), &samples)]);
}

#[test]
fn names_that_collide_escape_or_overwrite_stop_the_run_before_any_work() {
    let sandbox = Sandbox::new();
    ["in/a.wav", "in/b.wav", "in/b.dat"]
        .into_iter()
        .for_each(|name| drop(sandbox.speech(name, 1000)));
    sandbox.write("up.scp", "fine in/a.wav\n../escape in/a.wav\n");
    sandbox.write("root.csv", format!("id,path\n{},in/a.wav\n", sandbox.path("escape").display()));
    sandbox.write("wav.scp", "a in/a.wav\n");
    sandbox.write("in/a.csv", "path\na.wav\n");
    let before = sandbox.tree("");
    sandbox.run(2, "extract in -o out").says(&["b.dat", "b.wav", "share"]);
    sandbox.run(2, "extract up.scp -o out").says(&["../escape", "outside"]);
    sandbox.run(2, "extract root.csv -o out").says(&["outside"]);
    sandbox.run(2, "extract wav.scp -o wav.ark").says(&["wav.scp is an input"]);
    sandbox.run(2, "extract in/a.csv -o in --format csv").says(&["a.csv is an input"]);
    sandbox.run(2, "extract in/a.wav -o wav.ark").says(&["wav.scp is not an archive's script"]);
    sandbox.run(2, "extract - --format npy -o in/a.wav").says(&["not a file of features"]);
    assert!(sandbox.tree("") == before);

    sandbox.write("lists/up.txt", "../in/a.wav\n");
    sandbox.run(0, "extract lists/up.txt -o out");
    assert_eq!(sandbox.names("out"), ["a.npy", "cepstra.toml"]);
}
