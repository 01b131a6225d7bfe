//! Manifests as public corpora and toolkits have them.

use crate::{Sandbox, gzip, mfcc};

/// Two recordings of about a second in `corpus/`, and their samples.
fn with_recordings(folder: &str) -> (Sandbox, Vec<f32>, Vec<f32>) {
    let sandbox = Sandbox::new();
    let a = sandbox.speech(&format!("corpus/{folder}a.wav"), 16_001);
    let b = sandbox.speech(&format!("corpus/{folder}b.wav"), 16_000);
    (sandbox, a, b)
}

/// Runs on `text`, and again on it gzipped under a name that tells nothing.
#[track_caller]
fn check(sandbox: &Sandbox, text: &str, flags: &str, keys: &[&str], expected: &[Vec<f32>]) {
    sandbox.write("corpus/list.csv", text);
    sandbox.write("corpus/packed", gzip(text.as_bytes()));
    for list in ["list.csv", "packed"] {
        sandbox.run(0, &format!("extract corpus/{list} -o x.ark {flags}"));
        assert_eq!(sandbox.keys("x.ark"), keys, "{text}");
        assert!(sandbox.features("x.ark") == expected, "{text}");
    }
}

#[test]
fn times_cut_the_recordings_when_their_unit_is_known() {
    let (sandbox, a, b) = with_recordings("");
    let expected = [mfcc(&a[4000..12_000]), mfcc(&b)];
    assert_eq!(expected.each_ref().map(|values| values.len() / 13), [48, 98]);
    let recording = |id, file| {
        format!(
            r#"{{"id": "{id}", "sampling_rate": 16000, "sources": [{{"type": "file", "channels": [0], "source": "{file}"}}]}}"#
        )
    };
    let cut = |id, start, duration, file| {
        let recording = recording("r", file);
        format!(
            r#"{{"id": "{id}", "start": {start}, "duration": {duration}, "channel": 0, "recording": {recording}, "type": "MonoCut"}}"#
        )
    };
    let cuts = format!("{}\n{}\n", cut("u1", 0.25, 0.5, "a.wav"), cut("u2", 0.0, 1.0, "b.wav"));
    for (text, flags) in [
        ("id,path,start_sec,end_sec\nu1,a.wav,0.25,0.75\nu2,b.wav,0,1\n", ""),
        ("id,path,Start (ms),End (ms)\nu1,a.wav,250,750\nu2,b.wav,0,1000\n", ""),
        ("id;path;onsetSeconds;offsetSeconds\nu1;a.wav;0,25;0,75\nu2;b.wav;;\n", ""),
        ("id\tpath\tbegin\tend\nu1\ta.wav\t0:00.25\t00:00:00.750\nu2\tb.wav\t0:00\t0:01\n", ""),
        ("id,path,STARTSEC,duration_ms,end_user\nu1,a.wav,0.25,500,Ann\nu2,b.wav,0,,Bo\n", ""),
        ("id,path,start,end\nu1,a.wav,4000,12000\nu2,b.wav,0,-1\n", "--time-unit samples"),
        (
            "ID,duration,wav,start,stop,spk_id\nu1,0.5,$data_root/a.wav,4000,12000,x1\nu2,1.0,b.wav,0,0,x2\n",
            "",
        ),
        (
            r#"{"u1": {"wav": {"file": "{data_root}/a.wav", "start": 4000, "stop": 12000}},
             "u2": {"wav": "b.wav", "length": 0.1}}"#,
            "",
        ),
        (
            r#"{"key": "u1", "wav": "a.wav", "txt": "one", "start": 0.25, "end": 0.75}
            {"key": "u2", "wav": "b.wav", "txt": "two"}"#,
            "",
        ),
        (
            r#"[{"id": "u1", "audio": {"path": "a.wav"}, "start_s": 0.25, "end_s": 0.75},
             {"id": "u2", "audio": {"path": "b.wav"}, "start_s": NaN, "end_s": null}]"#,
            "",
        ),
        (&cuts, ""),
        (
            "n,clip,a,b\nu1,a.wav,.25,.5\nu2,b.wav,0,1\n",
            "--id-column n --path-column clip --start-column a --duration-column b --time-unit s",
        ),
        (
            "u1,a.wav,250,750\nu2,b.wav,0,1000\n",
            "--id-column 1 --start-column 3 --end-column 4 --time-unit ms",
        ),
    ] {
        check(&sandbox, text, flags, &["u1", "u2"], &expected);
    }
    let nemo = r#"{"audio_filepath": "a.wav", "offset": 0.25, "duration": 0.5, "text": "one"}
        {"audio_filepath": "b.wav", "duration": 1.0, "text": "two"}"#;
    check(&sandbox, nemo, "", &["a", "b"], &expected);
    // NeMo's reader rounds down, and cuts by a duration alone.
    let nemo = r#"{"audio_filepath": "a.wav", "duration": 0.1, "end_reason": null}
        {"audio_filepath": "a.wav", "offset": 0.25004, "duration": 0.5}"#;
    check(
        &sandbox,
        nemo,
        "",
        &["a-0-0.1", "a-0.25004-0.75004"],
        &[mfcc(&a[..1600]), expected[0].clone()],
    );
    let recordings = format!("{}\n{}\n", recording("r1", "a.wav"), recording("r2", "b.wav"));
    check(&sandbox, &recordings, "", &["r1", "r2"], &[mfcc(&a), mfcc(&b)]);
}

#[test]
fn a_time_in_an_unknown_unit_stops_the_run_and_names_the_flag() {
    let (sandbox, a, _) = with_recordings("");
    for (text, words) in [
        ("path,start,end\na.wav,0.25,0.75\n", "`start`"),
        ("path,start_frame\na.wav,25\n", "`start_frame`"),
        ("path,start_sec,duration\na.wav,0.25,500\n", "`duration`"),
        ("path,from,to\na.wav,0.25,0.75\n", "`from`"),
        ("path,start_s,begin_s\na.wav,0.25,0.3\n", "--start-column"),
        ("ID,duration,wav,start,stop\na,1,a.wav,0,1\n", "`start`"),
        (r#"{"path": "a.wav", "offset": 0.25}"#, "`offset`"),
        ("path,vad_start,vad_end\na.wav,0.25,0.75\n", "`vad_start`"),
        (r#"{"audio_filepath": "a.wav", "offset": 0.25, "end": 0.75}"#, "`offset`"),
        (r#"{"key": "a", "wav": "a.wav", "start": 0.25, "duration": 0.5}"#, "`start`"),
        (r#"{"a": {"wav": "a.wav", "start": 4000, "end": 12000}}"#, "`start`"),
        ("a.wav,0.25,0.75\n", "--start-column 2"),
    ] {
        sandbox.write("corpus/list.csv", text);
        sandbox.run(2, "extract corpus/list.csv -o never.ark").says(&[words, "--time-unit"]);
        check(&sandbox, text, "--time-unit none", &["a"], &[mfcc(&a)]);
    }
    assert!(!sandbox.path("never.ark").exists());
    sandbox.write("corpus/list.csv", "path,start_ms\na.wav,250\n");
    sandbox.run(2, "extract corpus/list.csv -o x.ark --time-unit s").says(&["disagrees"]);
    sandbox.run(2, "extract corpus/list.csv -o x.ark --end-column to").says(&["no column `to`"]);
}

#[test]
fn whole_recordings_are_found_in_every_layout() {
    for (folder, text, flags) in [
        ("", "path,duration_sec,start_date\na.wav,0.5,2020-01-31\nb.wav,0.5,2020-02-01\n", ""),
        ("", "path,text\na.wav,\"One,\nand two\"\nb.wav,Three, four\n", ""),
        (
            "",
            "path,voice_onset_time_ms,dc_offset,signal_to_noise,to\na.wav,350,1,5,2\nb.wav,9,1,5,2\n",
            "",
        ),
        ("", "path,text\na.wav,\"see\nfile c.wav\"\nb.wav,\n", ""),
        ("", "a,\"he said\nb,and left\"\n", ""),
        ("", "a.wav,file\nb.wav,two\n", ""),
        ("", "7|a.wav|One\n3|b.wav|Two\n", ""),
        ("clips/", "client_id\tpath\tsentence\nx1\ta.wav\tOne \"word\nx2\tb.wav\tTwo\n", ""),
        ("wavs/", "a|One, two|One, two\nb|audio|audio\n", ""),
        ("audio/", "audio\na.wav\t16001\nb.wav\t16000\n", ""),
        ("", ".\na.wav\t16001\nb.wav\t16000\n", ""),
        ("moved/", "/gone\na.wav\t16001\nb.wav\t16000\n", "--audio-root corpus/moved"),
        ("moved/", "a.wav\nb.wav\n", "--audio-root corpus/moved"),
    ] {
        let (sandbox, a, b) = with_recordings(folder);
        // Some other recording, in the current folder.
        sandbox.speech("a.wav", 500);
        check(&sandbox, text, flags, &["a", "b"], &[mfcc(&a), mfcc(&b)]);
    }
}

#[test]
fn speakers_come_from_the_manifest_and_look_alikes_are_warned_of() {
    let (sandbox, ..) = with_recordings("clips/");
    let call =
        "extract corpus/list.tsv -o x.ark --cmvn mean --cmvn-scope speaker --write-cmvn cmvn.ark";
    sandbox
        .write("corpus/list.tsv", "client_id\tpath\tage\nx1\ta.wav\tGeorge\nx2\tb.wav\tgeorge\n");
    assert!(!sandbox.run(0, call).stderr.contains("warning"));
    assert_eq!(sandbox.keys("cmvn.ark"), ["x1", "x2"]);
    sandbox
        .run(0, &format!("{call} --speaker-column age"))
        .says(&["warning", "`George` and `george`"]);
}

#[test]
fn a_bad_line_fails_alone_and_none_is_dropped() {
    let (sandbox, a, _) = with_recordings("");
    sandbox.speech("corpus/#1.wav", 1000);
    let table = b"id,path,start_s,text\nu1,a.wav,soon,\nu2,a.wav,0,\"open\nu3,caf\xe9.wav,0,\nu4,,0,\n# gone\nu6,a.wav,0,5,x\nu7,a.wav,0,\n#8,#1.wav,0,\n";
    sandbox.write("corpus/list.csv", table);
    sandbox.run(1, "extract corpus/list.csv -o x.ark").says(&[
        "u1: corpus/list.csv: line 2: `soon`",
        "line 3: a quote is not closed",
        "line 4: `caf",
        "line 5: the path is missing",
        "line 6",
        "line 7: there are more fields",
        "2 done, 6 failed",
    ]);
    assert_eq!(sandbox.keys("x.ark"), ["u7", "#8"]);

    let lines = r#"{"audio_filepath": "b.wav", "dura
        {"audio_filepath": "a.wav"}
        {"text": "no audio"}
        {"id": "mix", "type": "MixedCut", "tracks": []}"#;
    sandbox.write("corpus/list.json", lines);
    sandbox
        .run(1, "extract corpus/list.json -o x.ark")
        .says(&["line 1", "line 3", "mix: ", "MixedCut", "3 failed"]);
    assert_eq!(sandbox.features("x.ark"), [mfcc(&a)]);
}

#[test]
fn two_microphones_under_one_name_give_two_outputs() {
    let sandbox = Sandbox::new();
    ["in/x.wv1", "in/x.wv2", "in/y.wv1"]
        .into_iter()
        .for_each(|name| drop(sandbox.speech(name, 1000)));
    sandbox.run(0, "extract in -o out");
    assert_eq!(sandbox.names("out"), ["cepstra.toml", "x.wv1.npy", "x.wv2.npy", "y.npy"]);
}

#[test]
fn a_gzip_file_that_swells_or_is_cut_short_is_refused() {
    let sandbox = Sandbox::new();
    // Gzip files may be joined, so 400 MiB need no more work than one.
    let swelling = gzip(&[0; 1 << 20]).repeat(400);
    sandbox.write("list.jsonl.gz", &swelling);
    sandbox.run(2, "extract list.jsonl.gz -o out").says(&["swells", "128 MiB"]);
    sandbox.write("shard.tar.gz", &swelling);
    sandbox.run(1, "extract shard.tar.gz -o out").says(&["swells"]);
    let whole = gzip(b"a.wav\nb.wav\n");
    sandbox.write("list.txt.gz", &whole[..whole.len() - 6]);
    sandbox.run(2, "extract list.txt.gz -o out").says(&["cut short"]);
}

#[test]
fn a_time_that_could_be_read_in_two_ways_fails() {
    let (sandbox, ..) = with_recordings("");
    let table = "id;path;start_ms;end_ms\nu1;a.wav;0;750\nu2;a.wav;0;1.000\nu3;a.wav;1,000;\nu4;a.wav;;750\n";
    sandbox.write("corpus/list.csv", table);
    sandbox.run(1, "extract corpus/list.csv -o x.ark").says(&[
        "`1.000`",
        "`1,000`",
        "start is missing",
        "1 done",
    ]);
    sandbox.write("corpus/list.csv", "path,start_ms,end_ms\na.wav,0.000,750.000\n");
    sandbox.run(0, "extract corpus/list.csv -o x.ark").says(&["73 frames"]);
}

#[test]
fn compare_cuts_its_clips_too() {
    let (sandbox, ..) = with_recordings("");
    sandbox.write("corpus/list.csv", "path,start,end\na.wav,0,500\na.wav,500,1000\n");
    let call = "compare corpus/list.csv -p mfcc -o report --time-unit";
    sandbox.run(0, &format!("{call} ms"));
    sandbox.run(2, &format!("{call} none")).says(&["a.wav is listed twice"]);
    sandbox.write("corpus/list.csv", "path,start,end\na.wav,0,500\na.wav,500,510\n");
    sandbox.run(1, &format!("{call} ms")).says(&["a.wav [0.5 to 0.51]: 0 frames"]);
}
