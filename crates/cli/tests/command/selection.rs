//! A field that selects audio is honoured, or stops the run.

use crate::{Sandbox, gzip, mfcc};

#[test]
fn each_line_may_name_its_channel() {
    let sandbox = Sandbox::new();
    let [a, b] = sandbox.call("call.wav");
    let both = [("agent", &a[..]), ("caller", &b)];
    for (heading, first, second, flags) in [
        ("channel", "0", "1", ""),
        ("Channel", "a", "B", ""),
        ("channel", "left", "Right", ""),
        ("channel", "ch0", "Channel 1", ""),
        ("channel", "0.0", "1.0E+00", ""),
        ("channel", "1", "2", "--first-channel 1"),
        ("side", "0", "1", "--channel-column side"),
    ] {
        let text = format!("id,path,{heading}\nagent,call.wav,{first}\ncaller,call.wav,{second}\n");
        sandbox.check("list.csv", &text, flags, &both);
    }
    let switchboard = "ID,duration,start,stop,channel,wav,words,spk_id\n\
        u1,0.5,8000,16000,A,call.wav,one,p\nu2,0.5,8000,16000,B,call.wav,two,q\n";
    sandbox.check(
        "list.csv",
        switchboard,
        "",
        &[("u1", &a[8000..16_000]), ("u2", &b[8000..16_000])],
    );
    let lines =
        "{\"path\": \"call.wav\", \"channel\": 0}\n{\"path\": \"call.wav\", \"channel\": 1}";
    sandbox.check("list.json", lines, "", &[("call-ch0", &a), ("call-ch1", &b)]);

    let sides = "id,path,channel\nu1,call.wav,near\nu2,call.wav,far\n";
    sandbox.refuses("list.csv", sides, "", &["`channel` looks like", "--channel-column none"]);

    let from_one = "path,channel\ncall.wav,1\n";
    sandbox.refuses("list.csv", from_one, "", &["`channel`", "--first-channel 1"]);
    sandbox.check("list.csv", from_one, "--channel-column channel", &[("call", &b)]);
    sandbox.check("list.csv", from_one, "--channel-column none --channel 0", &[("call", &a)]);
    sandbox.check("list.csv", "path,channel\ncall.wav,BBC\n", "--channel 1", &[("call", &b)]);
    sandbox.write("list.csv", "id,path,channel\nu1,call.wav,0\nu2,call.wav,2\nu3,call.wav,x\n");
    sandbox.run(1, "extract list.csv -o x.ark").says(&["no channel 2", "`x` is not", "1 done"]);
}

#[test]
fn a_toolkits_manifest_gives_what_that_toolkit_reads() {
    let sandbox = Sandbox::new();
    let a = sandbox.speech("a.wav", 32_000);
    sandbox.speech("b.wav", 8000);
    let table = "file_name,path,transcription\na.wav,b.wav,one\n";
    sandbox.check("metadata.csv", table, "", &[("a", &a)]);
    sandbox.refuses("other.csv", table, "", &["`path` and `file_name`", "--path-column"]);

    let nemo = r#"{"path": "b.wav", "audio_filepath": "a.wav", "duration": 2.0, "start_ms": 500}"#;
    sandbox.check("nemo.json", nemo, "", &[("a", &a)]).says(&["NeMo does not read `start_ms`"]);
    let twice = format!("{nemo}\n{}", nemo.replace("500", "900"));
    sandbox.refuses("nemo.json", &twice, "", &["`start_ms`", "--start-column"]);
}

#[test]
fn a_stated_rate_is_the_rate_of_the_features() {
    let sandbox = Sandbox::new();
    sandbox.record("a.wav", 48_000, 48_000, 1);
    let features = |call: &str| {
        sandbox.run(0, &format!("extract {call} -o x.ark"));
        sandbox.features("x.ark")
    };
    let [at_16, at_8] = ["16000", "8000"].map(|rate| features(&format!("a.wav --resample {rate}")));
    assert!(at_16 != features("a.wav"));
    for text in [
        r#"{"id": "r", "sources": [{"type": "file", "channels": [0], "source": "a.wav"}], "sampling_rate": 16000, "transforms": [{"name": "Resample"}]}"#,
        "path,sample_rate\na.wav,16000\n",
        "path;Sampling rate\na.wav;16 kHz\n",
    ] {
        sandbox.write("list.txt", text);
        assert!(features("list.txt") == at_16, "{text}");
        assert!(features("list.txt --resample 8000") == at_8, "{text}");
    }
    sandbox.write("list.txt", "path,sample_rate\na.wav,8000\n");
    sandbox
        .run(1, "extract list.txt -p whisper-80 -o y.ark")
        .says(&["8000 Hz", "--resample 16000"]);
    sandbox.run(0, "extract list.txt -o out");
    sandbox.write("list.txt", "path,sample_rate\na.wav,16000\n");
    sandbox.run(1, "extract list.txt -o out --resume").says(&["--resample 8000"]);
    sandbox.write("list.txt", "path,sample_rate,start_sample\na.wav,16000,800\n");
    sandbox.run(1, "extract list.txt -o x.ark").says(&["16000 Hz", "48000 Hz", "in seconds"]);
}

#[test]
fn times_under_an_unknown_heading_stop_the_run() {
    let sandbox = Sandbox::new();
    let a = sandbox.speech("a.wav", 32_000);
    let german = "\u{feff}id;file;Anfang (s);Ende (s)\r\nu1;a.wav;0,5;1\r\nu2;a.wav;1;1,5\r\n";
    sandbox.refuses("list.csv", german, "", &["`Anfang (s)` and `Ende (s)`"]);
    let flags = "--start-column anfang_s --end-column ende_s";
    sandbox.check(
        "list.csv",
        german,
        flags,
        &[("u1", &a[8000..16_000]), ("u2", &a[16_000..24_000])],
    );
    for (text, words) in [
        ("id,file,x,y\nu1,a.wav,0,0.5\nu2,a.wav,0.5,1\n", "`x` and `y`"),
        ("file,kezdet (ms),vége (ms)\na.wav,250,750\n", "`kezdet (ms)` and `vége (ms)`"),
        ("file,a,b\na.wav,0:00.25,0:00.75\n", "`a` and `b`"),
        ("file,开始时间,结束时间\na.wav,0.25,0.75\n", "`开始时间` and `结束时间`"),
        ("file,tmin,label,tmax\na.wav,0.25,x,0.75\n", "`tmin` and `tmax`"),
        ("file,token_start_s,token_end_s\na.wav,0.25,0.75\n", "`token_start_s` and `token_end_s`"),
        ("file,segstart,segend\na.wav,0.25s,0.75s\nb.wav,NA,NA\n", "`segstart` and `segend`"),
        ("file,TimeFrom,TimeTo\na.wav,00:00:00:06,00:00:01:12\n", "`TimeFrom` and `TimeTo`"),
        ("file,stime,etime\na.wav,0.25,0.75\n", "`stime` and `etime`"),
        ("file,t_on,t_off\na.wav,0.25,0.75\n", "`t_on` and `t_off`"),
        ("file,time,duration\na.wav,0.25,0.5\n", "--start-column time"),
        ("file,start_s,segdur\na.wav,0.25,0.5\n", "--duration-column segdur"),
        ("file,part\na.wav,0.25-0.75\n", "`part`"),
        (r#"{"path": "a.wav", "speech": [[0.25, 0.75], [1, 2]]}"#, "`speech`"),
        ("file,channel_id\na.wav,0\nb.wav,1\n", "--channel-column channel_id"),
        ("id,file,side\nu1,a.wav,A\nu2,a.wav,B\n", "--channel-column side"),
        ("file,start_s,finish\na.wav,0.25,0.75\n", "--end-column finish"),
        ("file,start_s,length\na.wav,0.25,0.75\n", "--duration-column length"),
        (r#"{"path": "a.wav", "segments": [{"start": 0.25, "end": 0.75}]}"#, "`segments`"),
        (r#"{"path": "a.wav", "part": {"start": 0.25, "end": 0.75}}"#, "part.start"),
        ("path,timestamps\na.wav,\"[[0.25, 0.75]]\"\n", "`timestamps`"),
        ("clip,x,y\na.wav,0.25,0.75\n", "--path-column clip"),
        ("file,time,\n,start,end\na.wav,0.25,0.75\n", "two rows"),
        ("file,start,end\n,(ms),(ms)\na.wav,250,750\n", "two rows"),
        (",start,end\nfile,(ms),(ms)\na.wav,250,750\n", "two rows"),
    ] {
        sandbox.refuses("list.csv", text, "", &[words]);
    }
    let nested = r#"{"path": "a.wav", "part": {"start": 0.25, "end": 0.75}}"#;
    let flags = "--start-column part.start --end-column part.end --time-unit s";
    sandbox.check("list.json", nested, flags, &[("a", &a[4000..12_000])]);
}

#[test]
fn other_numbers_select_nothing() {
    let sandbox = Sandbox::new();
    let [a, b] = [("a.wav", 3000), ("b.wav", 2000)].map(|(name, len)| sandbox.speech(name, len));
    for text in [
        "file,score,age,height,weight\na.wav,3.5,34,170,180\nb.wav,4.25,51,160,190\n",
        "file,start_year,end_year,onset_age,channels\na.wav,1990,1995,60,1\nb.wav,2001,2003,71,1\n",
        "file,f0_start,f0_end,snr_in,snr_out,duration\na.wav,110,150,1,9,3\nb.wav,200,220,2,8,4\n",
        "file,speech_s,total_s\na.wav,1.5,2\nb.wav,0.5,1\n",
        "file,rt_ms,latency_ms,ages,side,sample_rate\na.wav,300,400,20-29,left,NA\nb.wav,1,2,30-39,right,16000\n",
        "file,session_start,gender,text\na.wav,2020-01-31 10:00,1,1 start\nb.wav,2020-02-01 09:00,2,x\n",
        "\"file\"\t\"age\"\n\"1\"\t\"a.wav\"\t34\n\"2\"\t\"b.wav\"\t51\n",
        "text\tfile\n\"One\ntwo\"\ta.wav\n\"3\t4\"\tb.wav\n",
        "file_name,path\na.wav,a.wav\nb.wav,./b.wav\n",
        "file, text, age\na.wav, \"One, two\", 34\nb.wav, \"Three\", 51\n",
        "{\"path\": \"a.wav\", \"words\": [{\"start\": 0.1}], \"tags\": [1, 2]}\n{\"path\": \"b.wav\"}",
    ] {
        sandbox.check("list.csv", text, "", &[("a", &a), ("b", &b)]);
    }
}

#[test]
fn a_mark_of_thousands_is_never_taken_for_a_decimal_point() {
    let sandbox = Sandbox::new();
    let a = sandbox.speech("a.wav", 32_000);
    sandbox.refuses(
        "list.csv",
        "file;start (ms);end (ms)\r\na.wav;1.000;41.000\r\n",
        "",
        &["`1.000`"],
    );
    sandbox.refuses("list.csv", "file;start (s);end (s)\na.wav;998;1,250\n", "", &["`1,250`"]);
    for text in
        ["file,start_s,end_s\na.wav,1.000,1.250\n", "file;start_s;end_s\na.wav;1,000;1,250\n"]
    {
        sandbox.check("list.csv", text, "", &[("a", &a[16_000..20_000])]);
    }
}

#[test]
fn what_is_not_read_is_refused_by_what_it_is() {
    let sandbox = Sandbox::new();
    let a = sandbox.speech("a.wav", 3000);
    let files: [(&str, &[u8], &str); 8] = [
        ("sheet.xlsx", b"PK\x03\x04\x14\0\0\0", "save it as CSV"),
        ("old.xls", b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1", "save it as CSV"),
        ("data-00000.arrow", b"\xff\xff\xff\xff\x10\x01\0\0", "save it as Parquet"),
        ("table.bin", b"ARROW1\0\0\xff\xff\xff\xff", "save it as Parquet"),
        ("config.yaml", b"frontend: default\n", "--config"),
        ("talk.eaf", b"<?xml version=\"1.0\"?>", "tab-delimited"),
        ("talk.TextGrid", b"ooBinaryFile\x08TextGrid\0\0", "save it as text"),
        ("all.tar.xz", b"\xfd7zXZ\0\0", "unpack it"),
    ];
    for (name, bytes, advice) in files {
        sandbox.write(name, bytes);
        let outcome = sandbox.run(2, &format!("extract {name} -o x.ark")).says(&[name, advice]);
        assert!(!outcome.stderr.contains("ffmpeg"), "{}", outcome.stderr);
        sandbox.run(1, &format!("extract {name} a.wav -o x.ark")).says(&[advice, "1 done"]);
        assert_eq!(sandbox.features("x.ark"), [mfcc(&a)]);
    }
    sandbox.write("pointer.wav", "version https://git-lfs.github.com/spec/v1\n");
    sandbox.write("b.wav.gz", gzip(&sandbox.read("a.wav")));
    let outcome = sandbox.run(1, "extract pointer.wav b.wav.gz -o x.ark");
    assert!(!outcome.says(&["this is text", "git-lfs", "gzip"]).stderr.contains("ffmpeg"));
}

#[test]
fn one_nul_is_named_and_changes_no_encoding() {
    let sandbox = Sandbox::new();
    sandbox.speech("a.wav", 3000);
    sandbox.refuses("list.csv", "path,text\na.wav,o\0ne\n", "", &["line 2", "NUL"]);
}
