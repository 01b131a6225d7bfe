//! What someone who comes from Kaldi's recipes types.

use cepstra_features::Config;
use cepstra_testkit::assert_close;

use crate::{Sandbox, library, mfcc};

fn with_data_folder() -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.speech("a.wav", 2000);
    sandbox.speech("b.wav", 3600);
    sandbox.write("data/wav.scp", "a a.wav\nb b.wav\n");
    sandbox
}

#[test]
fn frames_are_counted_through_the_script() {
    let sandbox = with_data_folder();
    sandbox.run(0, "extract data -p kaldi-mfcc -o raw.ark");
    assert_eq!(sandbox.run(0, "info --frames raw.scp").stdout, "a 11\nb 21\n");
    sandbox.run(1, "info data/wav.scp").says(&["names audio"]);
}

#[test]
fn specifiers_are_refused_by_name() {
    let sandbox = with_data_folder();
    for call in ["data -o ark,scp:x.ark,x.scp", "data -o ark:-", "scp:data/wav.scp -o x.ark"] {
        sandbox.run(2, &format!("extract {call}")).says(&["Kaldi specifier"]);
    }
    sandbox.run(2, "extract data -o feats.scp").says(&["is one file"]);
    assert_eq!(sandbox.names("."), ["a.wav", "b.wav", "data/wav.scp"]);
}

#[test]
fn shards_keep_the_whole_name_of_their_archive() {
    let sandbox = with_data_folder();
    for name in ["feats.test", "feats.train"] {
        let call = format!("extract data --format ark --shard 1/2 -o {name}");
        sandbox.run(0, &call).says(&[&format!("{name}.1-of-2.ark")]);
    }
    assert!(sandbox.path("feats.test.1-of-2.scp").is_file());
    sandbox
        .run(0, "extract data --format ark --shard 3/3 -o feats.test")
        .says(&["another number of shards"]);
}

#[cfg(unix)]
#[test]
fn an_output_that_is_a_link_is_written_through() {
    let sandbox = with_data_folder();
    std::fs::create_dir(sandbox.path("disk")).unwrap();
    for (name, input, count) in [("x.ark", "data", 2), ("x.npy", "a.wav", 1)] {
        std::os::unix::fs::symlink(format!("disk/{name}"), sandbox.path(name)).unwrap();
        sandbox.run(0, &format!("extract {input} -o {name}"));
        assert!(sandbox.path(name).is_symlink());
        assert_eq!(sandbox.features(&format!("disk/{name}")).len(), count);
    }
    assert_eq!(sandbox.features("x.scp"), sandbox.features("disk/x.ark"));
    std::os::unix::fs::symlink("unmounted/y.npy", sandbox.path("y.npy")).unwrap();
    sandbox.run(1, "extract a.wav -o y.npy").says(&["folder does not exist"]);
}

#[cfg(unix)]
#[test]
fn overwriting_a_folder_of_links_spares_the_folder_that_they_lead_to() {
    let sandbox = with_data_folder();
    sandbox.run(0, "extract data -o old");
    let old = sandbox.results("old");
    std::fs::create_dir(sandbox.path("new")).unwrap();
    for (name, _) in &old {
        std::os::unix::fs::symlink(format!("../old/{name}"), sandbox.path("new").join(name))
            .unwrap();
    }
    sandbox.run(0, "extract data -o new -p plp --overwrite");
    assert!(sandbox.results("old") == old && sandbox.names("new").len() == old.len());
}

#[test]
fn recordings_are_read_from_an_archive_each_to_its_own_end() {
    let sandbox = Sandbox::new();
    let expected =
        [("a.wav", 2000), ("b.wav", 3600)].map(|(name, len)| mfcc(&sandbox.speech(name, len)));
    let [a, b] = ["a.wav", "b.wav"].map(|name| sandbox.read(name));
    // The second is as kaldiio writes any format: the size of the length, the length, the file.
    let length = (b.len() as u16).to_le_bytes();
    sandbox.write(
        "data/wav.ark",
        [b"u1 ", &a[..], b"u2 AUDIO\x02", &length, &b, b"u3 ", &a[..99]].concat(),
    );
    let second = 6 + a.len();
    let third = second + 11 + b.len();
    sandbox.write(
        "data/wav.scp",
        format!("u1 wav.ark:3\nu2 wav.ark:{second}\nu3 wav.ark:{third}\nu4 wav.ark:5\n"),
    );
    sandbox.run(1, "extract data -o x.ark").says(&[
        "u3",
        "ends before",
        "u4",
        "no recording starts at byte 5",
    ]);
    assert_eq!(sandbox.features("x.ark"), expected);
}

#[test]
fn a_bad_line_fails_its_own_utterance_alone() {
    let sandbox = with_data_folder();
    sandbox.write("data/wav.scp", "a a.wav\nempty\n# remark\n#b b.wav\n");
    sandbox.write(
        "data/segments",
        "s1 a 0 0.05\ns2 a 0.05 0.05\ns3 a 0.05 0.1\ns4 c 0 1\ns5 empty 0 1\n#6 #b 0 0.1\n",
    );
    sandbox.run(1, "extract data -o x.ark").says(&[
        "error: s2: data/segments: line 2",
        "error: s4: data/segments: line 4",
        "error: s5: data/wav.scp: line 2",
        "3 done, 3 failed",
    ]);
    assert_eq!(sandbox.keys("x.scp"), ["s1", "s3", "#6"]);
    sandbox.write("data/utt2spk", "s1 x\n#6\n");
    sandbox
        .run(1, "extract data -o x.ark --cmvn mean --cmvn-scope speaker")
        .says(&["no line for `s3`", "no speaker: line 2"]);
    assert_eq!(sandbox.keys("x.scp"), ["s1"]);
}

#[test]
fn warps_apply_by_speaker_or_by_utterance() {
    let sandbox = with_data_folder();
    let clips = [sandbox.speech("a.wav", 2000), sandbox.speech("b.wav", 3600)];
    let warped = |warps: [f64; 2]| {
        [0, 1].map(|i| {
            let mut config = Config::default();
            config.vtln.warp = warps[i];
            library(&config, &clips[i])
        })
    };
    assert_ne!(warped([0.88, 1.1]), warped([1.0, 1.0]));
    sandbox.write("data/utt2warp", "a 1.1\nb 0.95\n");
    sandbox.run(0, "extract data -o x.ark").says(&["utt2warp"]);
    assert_eq!(sandbox.features("x.ark"), warped([1.1, 0.95]));
    sandbox.write("data/spk2warp", "x 0.88\ny 1.1\n");
    sandbox.run(2, "extract data -o x.ark").says(&["no speaker"]);
    sandbox.write("data/utt2spk", "a x\nb y\n");
    sandbox.run(0, "extract data -o x.ark --resume").says(&["spk2warp", "2 done,"]);
    assert_eq!(sandbox.features("x.ark"), warped([0.88, 1.1]));
    sandbox.run(0, "extract data -o x.ark --no-warp");
    assert_eq!(sandbox.features("x.ark"), warped([1.0, 1.0]));
    sandbox.run(2, "extract data -o x.ark -p lpcc").says(&["spk2warp", "--no-warp"]);
    sandbox.write("data/spk2warp", "x 0.88\n");
    sandbox.run(1, "extract data -o x.ark").says(&["no line for `y`", "1 done, 1 failed"]);
}

#[test]
fn orders_apply_by_speaker_and_a_changed_one_is_done_again() {
    let sandbox = Sandbox::new();
    let clips = [sandbox.speech("a.wav", 2000), sandbox.speech("b.wav", 3600)];
    let at = |orders: [&str; 2]| {
        [0, 1].map(|i| {
            let mut config = cepstra_features::Preset::Mvdr.config();
            config.set("spectrum.order", orders[i]).unwrap();
            library(&config, &clips[i])
        })
    };
    sandbox.write("all.csv", "path,speaker\na.wav,x\nb.wav,first reader\n");
    let call = "extract all.csv -o x.ark --spk2order orders --resume";
    sandbox.write("orders", "x 30\nfirst_reader 50\n");
    sandbox.run(2, call).says(&["LP or MVDR"]);
    sandbox.run(0, &format!("{call} -p mvdr"));
    assert_eq!(sandbox.features("x.ark"), at(["30", "50"]));
    sandbox.write("orders", "x 40\nfirst_reader 50\n");
    sandbox.run(0, &format!("{call} -p mvdr")).says(&["1 done, 1 done before"]);
    assert_eq!(sandbox.features("x.ark"), at(["40", "50"]));
    sandbox.write("orders", "x 40.5\nfirst_reader 50\n");
    sandbox.run(1, &format!("{call} -p mvdr")).says(&["line 1", "whole number"]);
}

#[test]
fn durations_frame_counts_and_statistics_are_written() {
    let sandbox = with_data_folder();
    sandbox.write("data/segments", "u1 b 0 0.2\nu2 a 0 -1\nu3 b 0.1 0.2\nu4 a 9 10\n");
    sandbox.write("data/utt2spk", "u1 x\nu2 y\nu3 x\nu4 y\n");
    let call = "extract data -o x.ark --write-utt2dur dur --write-utt2num-frames frames --write-cmvn cmvn.ark";
    for flags in ["", "--resume"] {
        sandbox.run(1, &format!("{call} {flags}"));
        assert_eq!(sandbox.text("dur"), "u1 0.2\nu2 0.125\nu3 0.1\n");
        assert_eq!(sandbox.text("frames"), "u1 18\nu2 11\nu3 8\n");
    }
    let features = sandbox.features("x.ark");
    let own = [&features[0][..], &features[2]].concat();
    let sum = |power| {
        (0..13)
            .map(|i| own.iter().skip(i).step_by(13).map(|x| x.powi(power)).sum())
            .collect::<Vec<f32>>()
    };
    assert_eq!(sandbox.keys("cmvn.scp"), ["x", "y"]);
    assert_close(
        &sandbox.features("cmvn.scp")[0],
        &[sum(1), vec![26.0], sum(2), vec![0.0]].concat(),
        14,
        1e-2,
    );

    sandbox.run(0, &format!("{call} --shard 1/2"));
    sandbox.run(1, &format!("{call} --shard 2/2"));
    for (whole, part) in [("dur", "dur.I-of-2"), ("cmvn.ark", "cmvn.I-of-2.ark")] {
        assert!(
            ["1", "2"].map(|i| sandbox.read(&part.replace('I', i))).concat() == sandbox.read(whole)
        );
    }
    sandbox.run(2, "extract data -o x.ark --write-utt2dur data/utt2spk").says(&["is an input"]);
    sandbox.run(2, "extract data -o x.ark --write-cmvn x.ark").says(&["written twice"]);
}

#[cfg(unix)]
#[test]
fn segments_in_any_order_open_each_recording_once() {
    let sandbox = Sandbox::new();
    let clips = [sandbox.speech("a.wav", 16_000), sandbox.speech("b.wav", 17_000)];
    sandbox
        .write("data/wav.scp", "0 echo a >>opened; cat a.wav |\n1 echo b >>opened; cat b.wav |\n");
    let parts: Vec<(usize, usize)> = (0..200).map(|i| (i % 2, i * 37 % 90)).collect();
    let line = |(i, &(recording, start)): (usize, &(usize, usize))| {
        format!("u{i} {recording} {} {}\n", start as f64 / 100.0, (start + 5) as f64 / 100.0)
    };
    sandbox.write("data/segments", parts.iter().enumerate().map(line).collect::<String>());
    sandbox.run(0, "extract data -o x.ark --allow-commands -j 1");
    assert_eq!(sandbox.text("opened"), "a\nb\n");
    let expected: Vec<_> = parts
        .iter()
        .map(|&(recording, start)| mfcc(&clips[recording][160 * start..][..800]))
        .collect();
    assert_eq!(sandbox.features("x.scp"), expected);
    sandbox.run(0, "extract data -o y.ark --allow-commands -j 3");
    assert!(sandbox.read("x.ark") == sandbox.read("y.ark"));
}

#[test]
fn segments_that_wait_on_disk_come_out_in_the_lists_order() {
    let sandbox = Sandbox::new();
    let clips = [sandbox.speech("a.wav", 16_000), sandbox.speech("b.wav", 16_001)];
    sandbox.write("data/wav.scp", "0 a.wav\n1 b.wav\n");
    // All of the first recording's 80 MB must wait for the second's one segment.
    let lines = (0..800)
        .map(|i| format!("u{i} {} 0 {}\n", usize::from(i == 1), 1.0 - f64::from(i % 3) / 100.0));
    sandbox.write("data/segments", lines.collect::<String>());
    sandbox.run(0, "extract data -o x.ark --set output=spectrum");
    let mut config = Config::default();
    config.set("output", "spectrum").unwrap();
    let index = cepstra_io::ArchiveIndex::open(sandbox.path("x.scp")).unwrap();
    assert!(index.keys().eq((0..800).map(|i| format!("u{i}"))));
    for i in [0, 1, 2, 797, 798, 799] {
        let expected = library(&config, &clips[usize::from(i == 1)][..16_000 - 160 * (i % 3)]);
        assert!(
            index.read(i).unwrap().features.as_slice().iter().map(|&x| x as f32).eq(expected),
            "{i}"
        );
    }
}

#[test]
fn kaldis_file_does_not_average_the_channels_that_kaldi_would_pick_from() {
    let sandbox = Sandbox::new();
    sandbox.record("call.wav", 8000, 16_000, 2);
    sandbox.write("mfcc.conf", "--use-energy=false\n");
    let call = "extract call.wav -c mfcc.conf -o x.npy";
    sandbox.run(1, call).says(&["2 channels", "--channel 0"]);
    for channel in ["0", "mean"] {
        sandbox.run(0, &format!("{call} --channel {channel}"));
    }
}
