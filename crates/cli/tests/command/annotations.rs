//! TextGrid, NIST's files, and the tables of ELAN and Raven.

use cepstra_io::{ListOptions, read_manifest};
use cepstra_testkit::files::savings;

use crate::Sandbox;

/// Two seconds, with a tier of points, and a word on each of `tiers`.
fn textgrid(tiers: &[(&str, f64, f64, &str)], is_long: bool) -> String {
    let key = |key: &str| if is_long { format!("    {key} = ") } else { String::new() };
    let domain = |start: f64, end: f64| format!("{}{start}\n{}{end}\n", key("xmin"), key("xmax"));
    let item =
        |name: &str, number| if is_long { format!("{name} [{number}]:\n") } else { String::new() };
    let mut text = format!(
        "File type = \"ooTextFile\"\nObject class = \"TextGrid\"\n\n{}{}<exists>\n{}{}\n",
        domain(0.0, 2.0),
        if is_long { "tiers? " } else { "" },
        key("size"),
        tiers.len() + 1
    );
    text += "\"TextTier\" \"tones\" 0 2 1 0.7 \"H*\" ! a comment, with 1 \"quote\n";
    for (number, &(name, start, end, label)) in (2..).zip(tiers) {
        text += &item("item", number);
        text += &format!("{}\"IntervalTier\"\n{}\"{name}\"\n", key("class"), key("name"));
        text += &format!("{}{}3\n", domain(0.0, 2.0), key("intervals: size"));
        for (number, (start, end, label)) in
            (1..).zip([(0.0, start, ""), (start, end, label), (end, 2.0, " ")])
        {
            text += &format!(
                "{}{}{}\"{label}\"\n",
                item("intervals", number),
                domain(start, end),
                key("text")
            );
        }
    }
    text
}

/// Each entry's speaker and label.
fn marks(sandbox: &Sandbox, name: &str) -> Vec<String> {
    let entries = read_manifest(sandbox.path(name), &ListOptions::default()).unwrap().entries;
    let mark = |entry: cepstra_io::Entry| {
        format!("{}: {}", entry.speaker.unwrap_or_default(), entry.label.unwrap_or_default())
    };
    entries.into_iter().map(mark).collect()
}

#[test]
fn a_textgrid_gives_its_labelled_intervals_however_it_was_saved() {
    let sandbox = Sandbox::new();
    let a = sandbox.speech("call.wav", 32_000);
    let both = [("call-0.5-1", &a[8000..16_000]), ("call-1-1.5", &a[16_000..24_000])];
    for is_long in [false, true] {
        let text = textgrid(
            &[("p", 0.5, 1.0, "say \"\"ʃ\"\" = 3"), ("Zoé - words", 1.0, 1.5, "hi")],
            is_long,
        );
        sandbox.check("call.TextGrid", &text, "", &both).says(&["--tier"]);
        sandbox.check("call.txt", &text, "--tier P", &both[..1]);
        sandbox.check("call.TextGrid", &text, "--tier words", &both[1..]);
        for saved in savings(&text) {
            sandbox.write("call.TextGrid", saved);
            assert_eq!(marks(&sandbox, "call.TextGrid"), ["p: say \"ʃ\" = 3", "Zoé: hi"]);
        }
        sandbox.refuses("call.TextGrid", &text, "--tier tones", &["no tier `tones`", "`p`"]);
        sandbox.refuses("call.TextGrid", &text[..text.len() - 9], "", &["line ", "expected"]);
        sandbox.refuses("gone.TextGrid", &text, "", &["gone.wav", "--audio-root"]);
    }
    let mixed = textgrid(&[("words", 0.5, 1.0, "a"), ("Bo - words", 1.0, 1.5, "b")], true);
    sandbox.check("call.TextGrid", &mixed, "--tier words", &both);
    let same = textgrid(&[("words", 0.5, 1.0, "a"), ("phones", 0.5, 1.0, "ə")], true);
    sandbox.check("call.TextGrid", &same, "", &[both[0], ("call-0.5-1-2", both[0].1)]);
    assert_eq!(marks(&sandbox, "call.TextGrid"), [": a", ": ə"]);
}

#[test]
fn with_a_tier_a_folder_or_a_recording_stands_for_its_textgrids() {
    let sandbox = Sandbox::new();
    let a = sandbox.speech("in/s1/a.wav", 32_000);
    sandbox.speech("in/s1/bare.wav", 2000);
    sandbox.speech("in/s2/b.wav", 2000);
    let text = textgrid(&[("words", 0.5, 1.0, "one"), ("phones", 0.5, 0.6, "w")], true);
    sandbox.write("in/s1/a.TextGrid", &text);
    sandbox.write("in/s2/b.TextGrid", textgrid(&[("other", 0.5, 1.0, "x")], true));
    sandbox.write("aligned/s1/a.TextGrid", &text);
    for (status, inputs, key, words) in [
        (1, "in", "s1/a-0.5-1", &["bare.wav", "b.TextGrid: there is no tier `words`"][..]),
        (0, "aligned --audio-root in", "s1/a-0.5-1", &[]),
        (0, "in/s1/a.wav", "a-0.5-1", &[]),
    ] {
        sandbox.run(status, &format!("extract {inputs} --tier words -o x.ark")).says(words);
        assert_eq!(sandbox.keys("x.ark"), [key]);
        assert_eq!(sandbox.features("x.ark"), [crate::mfcc(&a[8000..16_000])]);
    }
    sandbox.run(2, "extract in/s1/bare.wav --tier words -o x.ark").says(&["needs a TextGrid"]);
    sandbox.refuses("list.csv", "path\nin/s1/a.wav\n", "--tier words", &["this is a list"]);
}

#[test]
fn nists_files_count_channels_from_a_or_1() {
    let sandbox = Sandbox::new();
    let [a, b] = sandbox.call("call.wav");
    let both = [("call-0.5-1", &a[8000..16_000]), ("call-1-1.5", &b[16_000..24_000])];
    let stm = ";; LABEL \"O\"\ncall A p 0.5 1.0 <o,f0,male> one two\ncall B q 1.0 1.5 three\n\
        call A inter_segment_gap 1 2\ncall B q 1.5 2 IGNORE_TIME_SEGMENT_IN_SCORING\n";
    let rttm = "SPKR-INFO call 1 <NA> <NA> <NA> unknown p <NA> <NA>\n\
        SPEAKER call 1 0.5 0.5 <NA> <NA> p <NA> <NA>\nSPEAKER\tcall.wav 2 1.0 0.5 <NA> <NA> q <NA>\n";
    let ctm = "call 1 * * <ALT_BEGIN>\ncall 1 0.5 0.5 one 0.9\ncall B 1 0.5 two\n";
    for (name, text, expected) in [
        ("all.stm", stm, ["p: one two", "q: three"]),
        ("all.rttm", rttm, ["p: p", "q: q"]),
        ("rttm.txt", rttm, ["p: p", "q: q"]),
        ("all.CTM", ctm, [": one", ": two"]),
    ] {
        sandbox.check(name, text, "", &both);
        assert_eq!(marks(&sandbox, name), expected);
    }
    let from_zero = "call 0 0.5 0.5 one\ncall 1 1 0.5 two\n";
    sandbox.refuses("all.ctm", from_zero, "", &["--first-channel 0"]);
    sandbox.check("all.ctm", from_zero, "--first-channel 0", &both);
    sandbox.refuses("all.ctm", ctm, "--time-unit ms", &["in seconds"]);
    sandbox.refuses("all.rttm", "SPEKER call 1 0 1 <NA> <NA> p <NA>\n", "", &["`SPEKER`"]);
    sandbox.write("all.stm", "call A p 0.5\ngone A p 0 1 x\ncall A p soon 1 x\ncall A p 0.5 1 x\n");
    sandbox.run(1, "extract all.stm -o x.ark").says(&["line 1", "gone.wav", "`soon`", "1 done"]);
}

#[test]
fn elans_tables_are_in_seconds_unless_they_say_msec() {
    let sandbox = Sandbox::new();
    let a = sandbox.speech("talk.wav", 32_000);
    let expected = [("talk-1-1.5", &a[16_000..24_000])];
    let clocks = "00:00:01.000\t1.0\t00:00:01.500\t1.5\t00:00:00.500\t0.5";
    for (name, text, mark) in [
        (
            "x.txt",
            "Begin Time - ss.msec\tEnd Time - ss.msec\twords\tFile\n1.0\t1.5\thello\ttalk.wav\n",
            ": hello",
        ),
        (
            "talk.txt",
            "Begin Time - msec\tDuration - msec\tAnn\tBo\n1000\t500\t\thello\n",
            "Bo: hello",
        ),
        (
            "talk.csv",
            "\"Anfang - msec\",\"Ende - msec\",\"Dauer - msec\",\"tx@Ann\"\n1000,1500,500,\"a, b\"\n",
            "Ann: a, b",
        ),
        (
            "talk.txt",
            &format!("\"#file:///talk.wav -- offset: 0\"\nwords\tAnn\t{clocks}\thello\n"),
            "Ann: hello",
        ),
        ("x.txt", &format!("Bo\t\t{clocks}\thello\ttalk.eaf\tC:\\Users\\talk.eaf\n"), "Bo: hello"),
        ("x.txt", "\"#talk.eaf\"\nwords\t1.0\t1.5\t0.5\thello\n", ": hello"),
    ] {
        sandbox.check(name, text, "", &expected);
        assert_eq!(marks(&sandbox, name), [mark]);
    }
    let two = "Begin Time - ss.msec\tEnd Time - ss.msec\tAnn\tBo\n0.1\t0.6\tx\t\n1.0\t1.5\ty\tz\n";
    sandbox.check("talk.txt", two, "--tier Bo", &expected);
    let whole_numbers = "words\tAnn\t1000\t1500\t500\thello\n";
    sandbox.refuses("talk.txt", whole_numbers, "", &["--time-unit"]);
    sandbox.check("talk.txt", whole_numbers, "--time-unit ms", &expected);
    let shifted = format!("\"#file:///talk.wav -- offset: 250\"\nwords\tAnn\t{clocks}\thello\n");
    sandbox.refuses("talk.txt", &shifted, "", &["line 1", "offset"]);
}

#[test]
fn ravens_times_run_on_from_file_to_file() {
    let sandbox = Sandbox::new();
    let [a, _] = sandbox.call("a.wav");
    let b = sandbox.speech("b.wav", 64_000);
    let header = "Selection\tView\tChannel\tBegin Time (s)\tEnd Time (s)";
    let table = format!(
        "{header}\tBegin File\tFile Offset (s)\tAnnotation\n1\tWaveform 1\t1\t0.5\t1.0\ta.wav\t0.5\tx\n\
         1\tSpectrogram 1\t1\t0.5\t1.0\ta.wav\t0.5\tx\n2\tSpectrogram 1\t1\t2.5\t3.0\tb.wav\t0.5\ty\n"
    );
    let both = [("a-0.5-1", &a[8000..16_000]), ("b-0.5-1", &b[8000..16_000])];
    for flags in ["", "--path-column begin_file"] {
        sandbox.check("raven.txt", &table, flags, &both);
    }
    assert_eq!(marks(&sandbox, "raven.txt"), [": x", ": y"]);
    sandbox.refuses("raven.txt", &table.replace("File Offset", "Other"), "", &["File Offset (s)"]);
    let files = format!("{header}\tFile\n1\tx\t1\t0.5\t1.0\ta.wav\n2\tx\t1\t0.5\t1.0\tb.wav\n");
    sandbox.check("a.txt", &files, "", &both);
    sandbox.refuses(
        "a.txt",
        &files.replace("File", "sound.files"),
        "",
        &["--path-column sound_files"],
    );
    let own = format!("{header}\n1\tSpectrogram 1\t1\t0.5\t1.0\n");
    sandbox.check("a.Table.1.selections.txt", &own, "", &both[..1]);
}
