use cepstra_testkit::signals::{noise, resonate};

use crate::Sandbox;

const LABELS: [&str; 2] = ["=1+1", "<b>&x"];

/// Two whispered words, the same vowels in either order, twice by each of four speakers.
pub fn with_words() -> Sandbox {
    let (sandbox, mut manifest) = (Sandbox::new(), "path,label,speaker\n".to_owned());
    for clip in 0..16 {
        let (word, speaker) = (clip % 2, clip / 4);
        let vowel = |hz: f64| {
            resonate(&noise(2400, clip as u64), hz * (0.94 + 0.04 * speaker as f64), 100.0, 16e3)
                .iter()
                .map(|x| 0.02 * x)
                .collect::<Vec<_>>()
        };
        let name = format!("words/w{word}/s{speaker}_{clip}.wav");
        sandbox.save(
            &name,
            &[[600.0, 2200.0], [2200.0, 600.0]][word].map(vowel).concat(),
            16_000,
            1,
        );
        manifest += &format!("{name},{},s{speaker}\n", LABELS[word]);
    }
    sandbox.write("all.csv", manifest);
    sandbox
}

#[test]
fn a_comparison_is_repeatable_and_keeps_labels_as_text() {
    let sandbox = with_words();
    sandbox.record("hum.wav", 3000, 8000, 1);
    let call =
        "compare all.csv -p mfcc,lp --sweep spectrum.order=8,16 --noise white,hum.wav --snr 30,-5";
    let [one, three] = [1, 3].map(|jobs| {
        sandbox
            .run(0, &format!("{call} -j {jobs} -o out{jobs}"))
            .says(&["mfcc has no spectrum.order"])
            .stdout
    });
    assert!(
        one == three && one.contains("lp spectrum.order=16") && one.contains("hum -5 dB"),
        "{one}"
    );
    for name in ["results.csv", "decisions.csv", "differences.csv"] {
        assert_eq!(sandbox.text(&format!("out1/{name}")), sandbox.text(&format!("out3/{name}")));
    }
    let (results, decisions, report) = (
        sandbox.text("out1/results.csv"),
        sandbox.text("out1/decisions.csv"),
        sandbox.text("out1/report.html"),
    );
    assert!(
        results.starts_with("preset,recognizer,noise,snr_db,impulse_response,correct,total,")
            && results.contains("\nmfcc,hmm,clean,,,16,16,"),
        "{results}"
    );
    assert_eq!([results.lines().count(), decisions.lines().count()], [1 + 3 * 5, 1 + 3 * 5 * 16]);
    assert!(decisions.contains(",'=1+1") && !decisions.contains(",=1+1"));
    assert!(
        report.contains("&lt;b&gt;&amp;x") && !report.contains("<b>&x") && !report.contains("src=")
    );
}

#[test]
fn a_test_speakers_labels_cannot_change_their_decisions() {
    let sandbox = with_words();
    let swapped = sandbox
        .text("all.csv")
        .replace("=1+1,s0", "swap,s0")
        .replace("<b>&x,s0", "=1+1,s0")
        .replace("swap", "<b>&x");
    sandbox.write("swapped.csv", swapped);
    for flags in [
        "--recognizer bayes",
        "--adapt order,mllr-variances --order-in adaptation",
        "--adapt order --order-in training --train-noise white --train-snr 20",
        "--adapt order,vtln,mllr --lda 6",
    ] {
        let [true_labels, false_labels] = ["all.csv", "swapped.csv"].map(|manifest| {
            sandbox.run(
                0,
                &format!("compare {manifest} -p warped-lp --folds speakers {flags} -o out"),
            );
            sandbox
                .text("out/decisions.csv")
                .lines()
                .filter(|line| line.contains(",s0,"))
                .map(|line| line.rsplit(',').nth(1).unwrap().to_owned())
                .collect::<Vec<_>>()
        });
        assert_eq!(true_labels, ["'=1+1", "<b>&x", "'=1+1", "<b>&x"]);
        assert_eq!(true_labels, false_labels);
    }
    assert_eq!(sandbox.text("out/speakers.csv").lines().count(), 5);
    sandbox
        .run(0, "extract words/w0/s0_0.wav -c out/lda-warped-lp.toml -o projected.npy")
        .says(&["× 6 values"]);
}

#[test]
fn a_folder_is_labelled_by_its_pattern_or_measured_without_labels() {
    let sandbox = with_words();
    sandbox.save("room.wav", &[0.9, 0.0, 0.3], 16_000, 1);
    sandbox.run(0, "compare words --pattern {label}/{speaker}_* -p plp --recognizer bayes --impulse-response room.wav --matched -o out");
    assert!(
        sandbox
            .text("out/decisions.csv")
            .contains("plp,bayes,clean,,room,words/w1/s3_15.wav,s3,4,w1,w1")
    );
    assert!(
        sandbox.run(0, "compare words -p mfcc,tecc --snr 30,0 -o out").stdout.contains("deviation")
    );
    let cepstral = |snr: &str| {
        sandbox
            .text("out/results.csv")
            .lines()
            .find(|line| line.starts_with(&format!("mfcc,none,white,{snr},")))
            .unwrap()
            .rsplit(',')
            .next()
            .unwrap()
            .parse::<f64>()
            .unwrap()
    };
    assert!(cepstral("30") < cepstral("0") - 3.0);
}

#[test]
fn bad_corpora_are_named_before_the_long_work() {
    let sandbox = with_words();
    sandbox.record("slow.wav", 3000, 8000, 1);
    sandbox.speech("blip.wav", 100);
    sandbox.speech("short.wav", 900);
    let with = |row: &str, status| {
        sandbox.write("more.csv", sandbox.text("all.csv") + row);
        sandbox.run(status, "compare more.csv -p mfcc -o out")
    };
    with("gone.wav,=1+1,s0", 1).says(&["gone.wav"]);
    with("slow.wav,=1+1,s0", 1).says(&["slow.wav", "8000 Hz", "--resample"]);
    with("blip.wav,=1+1,s0", 1).says(&["blip.wav", "shorter than one frame"]);
    with("short.wav,rare,s0", 2).says(&["`rare`", "single speaker"]);
    with("short.wav,,s0", 2).says(&["short.wav has no label"]);
    with("words/w0/s0_0.wav,=1+1,s1", 2).says(&["listed twice"]);
    sandbox.run(2, "compare all.csv --folds 5 -o out").says(&["folds = 5", "4 speakers"]);
    sandbox.run(2, "compare all.csv --sweep bank.cuont=1,2 -o out").says(&["bank.count"]);
    let twice = "--sweep bank.count=20,22 --sweep bank.count=24,26";
    sandbox.run(2, &format!("compare all.csv -p mfcc {twice} -o out")).says(&["swept twice"]);
    assert!(!sandbox.path("out").exists());
    with("short.wav,=1+1,s0", 0).says(&["short.wav", "stretched"]);
    assert!(sandbox.text("out/decisions.csv").contains("short.wav"));
}

#[test]
fn one_speaker_under_two_spellings_is_refused_and_accents_are_one() {
    let sandbox = with_words();
    let manifest = sandbox.text("all.csv");
    sandbox.write("case.csv", manifest.replacen(",s1", ",S1.", 1));
    sandbox.run(2, "compare case.csv -p mfcc -o out").says(&["`S1.` and `s1`"]);
    let accents = manifest.replacen(",s1", ",e\u{301}", 1).replace(",s1", ",\u{e9}");
    sandbox.write("accents.csv", accents);
    sandbox.run(0, "compare accents.csv --preset mfcc --recogniser bayes -o out");
    assert_eq!(sandbox.text("out/decisions.csv").matches(",\u{e9},").count(), 4);
}

#[test]
fn a_saved_projection_can_itself_be_compared() {
    let sandbox = with_words();
    sandbox.run(0, "compare all.csv -p mfcc --lda 5 -o out");
    let run = sandbox.run(0, "compare all.csv -p out/lda-mfcc.toml -o again");
    let ranking = run.says(&["scores too high"]).stdout;
    assert!(ranking.contains("lda-mfcc"), "{ranking}");
    sandbox.record("slow.wav", 3000, 8000, 1);
    sandbox.run(0, "extract slow.wav -c out/lda-mfcc.toml -o slow.npy").says(&["to 16000 Hz"]);
}

#[test]
fn the_output_and_the_report_open_with_the_answer_and_the_report_has_the_call() {
    let sandbox = with_words();
    let call = "compare all.csv -p mfcc,lp --sweep spectrum.order=8,16 --noise rumble --seed 7";
    let printed =
        sandbox.run(0, &format!("{call} -o a$(b)")).says(&["4 tested speakers are too few"]).stdout;
    let answer = printed.lines().next().unwrap();
    assert!(
        answer.starts_with("mfcc shares first place overall")
            && answer.contains("not significantly better than"),
        "{answer}"
    );
    let report = sandbox.text("a$(b)/report.html");
    let quoted = format!("cepstra {call} -o &#39;a$(b)&#39;");
    for part in [
        answer,
        &quoted,
        env!("CARGO_PKG_VERSION"),
        ">7<",
        "variance floor",
        "The sweep",
        "By band",
    ] {
        assert!(report.contains(part), "{part}");
    }
    assert!(!report.contains("{{"));
    assert_eq!(sandbox.text("a$(b)/ranking.csv").lines().count(), 1 + 3);
    // Mel bands and cepstra, for `mfcc` and twice for `lp`.
    assert_eq!(sandbox.text("a$(b)/deviations.csv").lines().count(), 1 + (24 + 13) + 2 * (30 + 13));
    sandbox.run(1, "compare all.csv -o all.csv/out").says(&["all.csv/out"]);
}

#[test]
fn extract_takes_the_orders_and_warps_that_were_found() {
    let sandbox = with_words();
    let pattern = "--pattern {label}/{speaker}_*";
    sandbox.run(0, &format!("compare words {pattern} -p warped-lp --adapt order,vtln -o out"));
    let tables = "--spk2order out/warped-lp.spk2order --spk2warp out/warped-lp.spk2warp";
    sandbox.run(
        0,
        &format!("extract words -p warped-lp {tables} --utt2spk out/speakers.utt2spk -o all"),
    );
    let speakers = sandbox.text("out/speakers.csv");
    let last: Vec<&str> = speakers.lines().last().unwrap().split(',').collect();
    assert_eq!(last[5], "s3");
    let settings = format!("--set spectrum.order={} --set vtln.warp={}", last[6], last[8]);
    sandbox.run(0, &format!("extract words/w1/s3_15.wav -p warped-lp {settings} -o one.npy"));
    sandbox.run(0, "extract words/w1/s3_15.wav -p warped-lp -o plain.npy");
    assert_eq!(sandbox.read("all/w1/s3_15.npy"), sandbox.read("one.npy"));
    assert_ne!(sandbox.read("one.npy"), sandbox.read("plain.npy"));
}

#[cfg(unix)]
#[test]
fn the_tables_are_read_back_whatever_a_speaker_is_called() {
    let sandbox = with_words();
    let names = ["a; b", "a  b", "#", "x;\ny"];
    for (name, _) in sandbox.tree("words") {
        let (word, file) = name.split_once("/s").unwrap();
        let speaker = names[file[..1].parse::<usize>().unwrap()];
        let clip = sandbox.read(&format!("words/{name}"));
        sandbox.write(&format!("named/{speaker}/{word}/{file}"), clip);
    }
    let [plain, named] = [("words", "{label}/{speaker}_*"), ("named", "{speaker}/{label}/*")].map(
        |(folder, pattern)| {
            sandbox.run(
                0,
                &format!(
                    "compare {folder} --pattern {pattern} -p mfcc --adapt vtln -o {folder}-out"
                ),
            );
            let tables = format!(
                "--spk2warp {folder}-out/mfcc.spk2warp --utt2spk {folder}-out/speakers.utt2spk"
            );
            sandbox.run(0, &format!("extract {folder} {tables} -o {folder}.ark"));
            let mut features = sandbox.features(&format!("{folder}.ark"));
            features.sort_by(|a, b| a.partial_cmp(b).unwrap());
            features
        },
    );
    assert!(plain.len() == 16 && plain == named);
}
