//! `compare` on a corpus's own division, other tasks, and other layouts.

use cepstra_testkit::signals::{noise, resonate};

use crate::Sandbox;
use crate::compare::with_words;

/// Writes `own.csv`: the words, with a column whose cells come from each clip's number.
fn add_column(sandbox: &Sandbox, heading: &str, cell: impl Fn(usize) -> String) {
    let all = sandbox.text("all.csv");
    let rows = all.lines().skip(1).enumerate().map(|(clip, row)| format!("{row},{}\n", cell(clip)));
    sandbox.write("own.csv", format!("path,label,speaker,{heading}\n{}", rows.collect::<String>()));
}

fn column(sandbox: &Sandbox, table: &str, heading: &str) -> Vec<String> {
    let text = sandbox.text(&format!("out/{table}.csv"));
    let place = text.lines().next().unwrap().split(',').position(|own| own == heading).unwrap();
    text.lines().skip(1).map(|line| line.split(',').nth(place).unwrap().into()).collect()
}

#[test]
fn a_split_decides_what_is_trained_on_and_what_is_tested() {
    let sandbox = with_words();
    let call = "compare own.csv -p mfcc -o out";
    add_column(&sandbox, "Split", |clip| ["train", "Train", "dev", "TEST"][clip / 4].into());
    sandbox.run(0, &format!("{call} --adapt vtln")).says(&["left out: 4", "that voice alone"]);
    assert_eq!(column(&sandbox, "decisions", "speaker"), ["s3"; 4]);
    assert_eq!(column(&sandbox, "results", "correct"), ["4"]);
    assert_eq!(sandbox.text("out/mfcc.spk2warp").lines().count(), 3);

    // With the training labels swapped, every tested clip must come out wrong.
    let own = sandbox.text("own.csv");
    let swap = |line: &str| match line.contains(",s3,") {
        true => format!("{line}\n"),
        false => line.replace("=1+1", "?").replace("<b>&x", "=1+1").replace('?', "<b>&x") + "\n",
    };
    sandbox.write("own.csv", own.lines().map(swap).collect::<String>());
    sandbox.run(0, call);
    assert_eq!(column(&sandbox, "results", "correct"), ["0"]);

    sandbox.write("own.csv", own.replacen("TEST", "tset", 1));
    sandbox.run(2, call).says(&["s3_12.wav", "`tset`", "--folds"]);
    sandbox.run(0, &format!("{call} --folds 2")).says(&["`split` is not used"]);
    assert_eq!(column(&sandbox, "results", "total"), ["48"]);
    sandbox.run(0, &format!("{call} --folds 2 --repeats 1"));
    assert_eq!(column(&sandbox, "results", "total"), ["16"]);
    add_column(&sandbox, "split", |clip| ["train", "test"][clip % 2].into());
    sandbox.run(2, call).says(&["`<b>&x`", "none is left to train on"]);
    add_column(&sandbox, "split", |_| "train".into());
    sandbox.run(0, call).says(&["`train` for every clip"]);
}

#[test]
fn a_corpus_keeps_its_own_folds_even_if_they_share_speakers() {
    let sandbox = with_words();
    let fold = |clip: usize| ["early", "late"][clip / 2 % 2].to_owned();
    add_column(&sandbox, "fold", fold);
    sandbox.run(0, "compare own.csv -p mfcc -o out").says(&["both trained on and tested"]);
    assert_eq!(column(&sandbox, "decisions", "fold"), (0..16).map(fold).collect::<Vec<_>>());
    add_column(&sandbox, "fold", |clip| if clip == 5 { String::new() } else { fold(clip) });
    sandbox.run(2, "compare own.csv -p mfcc -o out").says(&["s1_5.wav has no fold"]);
}

#[test]
fn one_persons_own_words_are_tested_when_asked() {
    let sandbox = with_words();
    let all = sandbox.text("all.csv");
    sandbox.write("own.csv", (1..4).fold(all, |text, s| text.replace(&format!(",s{s}"), ",s0")));
    sandbox
        .run(2, "compare own.csv -p mfcc,lp -o out")
        .says(&["single speaker", "--share-speakers"]);
    let printed = sandbox.run(0, "compare own.csv -p mfcc,lp --share-speakers -o out").stdout;
    // One clip in 16 is 6.25 points, and Student's t for 15 degrees of freedom is 2.131.
    for part in ["this one voice", "shares first place", "-13.3 to +13.3"] {
        assert!(printed.contains(part), "{printed}");
    }
    assert_eq!(column(&sandbox, "results", "correct"), ["48"; 2]);
    sandbox
        .run(0, "compare words --pattern {label}/* -p mfcc --share-speakers -o out")
        .says(&["no speaker"]);
}

#[test]
fn speakers_are_told_apart_by_the_mean_that_words_lose() {
    let sandbox = Sandbox::new();
    for clip in 0..25 {
        let speaker = (clip / 8) as f64;
        let voice = resonate(&noise(4000, clip), 600.0 + 400.0 * speaker, 200.0, 16e3);
        let voice: Vec<f64> = voice.iter().map(|x| 0.02 * x).collect();
        sandbox.save(&format!("voices/v{speaker}/{clip}.wav"), &voice, 16_000, 1);
    }
    let call = "compare voices --pattern {speaker}/* --task speaker -p mfcc -o out";
    sandbox.run(0, call).says(&["single clip", "v3"]);
    assert_eq!(
        [column(&sandbox, "results", "correct"), column(&sandbox, "results", "total")],
        [["72"]; 2]
    );
    assert!(sandbox.text("out/report.html").contains("HMMs of 1 state "));
    sandbox.run(0, &format!("{call} --set normalise.moments=mean"));
    assert!(column(&sandbox, "results", "correct")[0].parse::<u32>().unwrap() < 60);
    sandbox.run(2, &format!("{call} --adapt mllr")).says(&["who speaks"]);
    sandbox.run(2, "compare voices --task speaker -o out").says(&["{speaker}"]);
}

#[test]
fn every_layout_gives_the_decisions_of_the_manifest() {
    let sandbox = with_words();
    let mut joined = Vec::new();
    let mut tar = tar::Builder::new(Vec::new());
    let [mut segments, mut utt2spk, mut text, mut nemo] = [const { String::new() }; 4];
    for clip in 0..16 {
        let (word, speaker) = (clip % 2, clip / 4);
        let name = format!("w{word}/s{speaker}_{clip}.wav");
        let path = sandbox.path(&format!("words/{name}"));
        joined.extend(cepstra_io::load::<f64>(&path).unwrap().samples);
        tar.append_path_with_name(path, name).unwrap();
        let start = 0.3 * f64::from(clip);
        segments += &format!("u{clip} long {start:.1} {:.1}\n", start + 0.3);
        utt2spk += &format!("u{clip} s{speaker}\n");
        text += &format!("u{clip} w{word}\n");
        nemo += &format!(
            "{{\"audio_filepath\": \"long.wav\", \"offset\": {start:.1}, \"duration\": 0.3, \"command\": \"w{word}\", \"speaker\": {speaker}}}\n"
        );
    }
    sandbox.save("long.wav", &joined, 16_000, 1);
    sandbox.write("words.tar", tar.into_inner().unwrap());
    sandbox.write("nemo.jsonl", nemo);
    for (name, content) in [
        ("segments", &*segments),
        ("utt2spk", &utt2spk),
        ("text", &text),
        ("wav.scp", "long long.wav"),
    ] {
        sandbox.write(&format!("data/{name}"), content);
    }
    let outcome = |input: &str| {
        sandbox.run(0, &format!("compare {input} -p mfcc --snr 0 -o out"));
        ["correct", "cepstral_deviation_db"].map(|heading| column(&sandbox, "results", heading))
    };
    let expected = outcome("all.csv");
    for input in
        ["data", "nemo.jsonl --label-column command", "words.tar --pattern {label}/{speaker}_*"]
    {
        assert_eq!(outcome(input), expected, "{input}");
    }
    let tested = "--test words.tar --pattern **/{label}/{speaker}_* -p mfcc -o out";
    sandbox.run(1, &format!("compare all.csv {tested}")).says(&["same audio as tested ones"]);
    (0..4).for_each(|clip| {
        drop(sandbox.speech(&format!("new/w{}/t_{clip}.wav", clip % 2), 4000 + clip))
    });
    sandbox.run(0, &format!("compare new {tested}"));
    assert!(
        column(&sandbox, "decisions", "path").iter().all(|name| name.ends_with("in words.tar"))
    );
    sandbox.run(2, "compare all.csv --test words -o out").says(&["listed twice"]);
    sandbox.run(2, "compare all.csv --label-column nope -o out").says(&["no column `nope`"]);
}

#[test]
fn sentences_get_a_message_with_what_can_be_done() {
    let sandbox = with_words();
    add_column(&sandbox, "text", |clip| format!("sentence number {clip}"));
    let advice = ["sentences", "--task speaker", "--no-labels"];
    sandbox.run(2, "compare own.csv --label-column text -o out").says(&advice);
    sandbox.run(0, "compare own.csv --label-column text --no-labels -p mfcc -o out");
    sandbox.write("own.csv", sandbox.text("own.csv").replacen("label", "other", 1));
    assert!(
        sandbox.run(0, "compare own.csv -p mfcc -o out").says(&advice).stdout.contains("steadiest")
    );
}

#[test]
fn a_separate_test_keeps_the_inputs_own_test_clips_out_of_training() {
    let sandbox = with_words();
    add_column(&sandbox, "split", |clip| ["train", "train", "test", "test"][clip / 4].into());
    let own = sandbox.text("own.csv");
    for (name, is_of_s3) in [("own.csv", false), ("last.csv", true)] {
        let rows = own.lines().skip(1).filter(|row| row.contains(",s3,") == is_of_s3);
        sandbox.write(name, rows.fold("path,label,speaker,split".to_owned(), |a, b| a + "\n" + b));
    }
    sandbox.run(0, "compare own.csv --test last.csv -p mfcc -o out").says(&["left out: 4"]);
    assert!(sandbox.text("out/report.html").contains("8 clips for training and 4 for testing"));
}

#[test]
fn what_would_flatter_a_score_gets_a_warning() {
    let sandbox = with_words();
    let call = "compare own.csv -p mfcc -o out";
    sandbox.write("copy.wav", sandbox.read("words/w0/s0_0.wav"));
    sandbox.write("own.csv", sandbox.text("all.csv") + "copy.wav,=1+1,s1");
    sandbox.run(0, call).says(&["the same audio", "s0_0.wav and copy.wav"]);

    add_column(&sandbox, "utterance", |clip| format!("u{clip}"));
    let run = sandbox.run(0, &format!("{call} --speaker-column utterance"));
    assert!(run.says(&["a speaker of its own"]).stdout.contains("16 speakers (u0, u1, …)"));

    add_column(&sandbox, "split", |clip| ["train", "test"][clip / 8].into());
    sandbox.write("own.csv", sandbox.text("own.csv").replacen("=1+1", "typo", 1));
    sandbox.run(0, call).says(&["never tested", "typo"]);
    sandbox.run(0, "compare words -p mfcc,kaldi-fbank -o out").says(&["do not compare"]);
}

#[test]
fn flags_that_change_nothing_are_named() {
    let sandbox = with_words();
    add_column(&sandbox, "fold", |clip| (clip / 8).to_string());
    for (flags, unused) in [
        ("--share-speakers", "--share-speakers"),
        ("--recognizer bayes --states 3", "--states"),
        ("--criterion squared", "--criterion"),
        ("--adapt vtln --mllr-classes 1", "--mllr-classes"),
        ("--adapt mllr --plain-likelihood", "--plain-likelihood"),
        ("--no-labels --matched", "--matched"),
    ] {
        let run = sandbox.run(0, &format!("compare own.csv -p mfcc {flags} -o out"));
        run.says(&[&format!("{unused} is not used")]);
    }
}
