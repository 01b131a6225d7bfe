//! Lists as people save them.

use std::path::Path;

use cepstra_lists::{Entry, KaldiTable, Listing, Result, Source, read_kaldi_script, read_manifest};
use cepstra_testkit::assert_refused;
use cepstra_testkit::files::{save, savings};

/// The entries, or what is wrong with the first bad line.
fn entries(listing: Result<Listing>) -> Result<Vec<Entry>> {
    listing?.entries.into_iter().map(|entry| entry.source.check().map(|()| entry)).collect()
}

fn read_list(path: impl AsRef<Path>) -> Result<Vec<Entry>> {
    entries(read_manifest(path, &Default::default()))
}

fn read_script(script: impl AsRef<Path>, segments: Option<&Path>) -> Result<Vec<Entry>> {
    entries(read_kaldi_script(script, segments, &Default::default()))
}

#[test]
fn a_manifest_reads_the_same_however_it_was_saved() {
    let folder = tempfile::tempdir().unwrap();
    let audio = Source::File(save(&folder, "café, noir.wav", ""));
    let texts = [
        "path,label,speaker\n\"café, noir.wav\",oui,Zoé\n,,\n",
        "Recordings of May\nSpeaker;PATH;Label\nZoé;café, noir.wav;oui\n",
        "sep=\t\nFile Name\tlabel\tspeaker_id\tnotes\n café, noir.wav \toui\tZoé\n",
    ];
    for saved in texts.into_iter().flat_map(savings) {
        let entries = read_list(save(&folder, "list.csv", saved)).unwrap();
        let found: Vec<_> = entries
            .iter()
            .map(|entry| (&entry.source, entry.label.as_deref(), entry.speaker.as_deref()))
            .collect();
        assert_eq!(found, [(&audio, Some("oui"), Some("Zoé"))]);
    }
    for saved in savings("# May\n\"café, noir.wav\"\n.\\café, noir.wav\n") {
        let entries = read_list(save(&folder, "list.txt", saved)).unwrap();
        assert!(entries.len() == 2 && entries.iter().all(|entry| entry.source == audio));
    }
}

#[test]
fn an_ambiguous_list_is_refused_with_its_line() {
    let folder = tempfile::tempdir().unwrap();
    let read = |content: &[u8]| read_list(save(&folder, "list.csv", content));
    assert_refused(read(b"path\nok.wav\ncaf\xe9.wav\n"), &["list.csv", "line 3", "UTF-8"]);
    assert_refused(read(b"path,label\na,b.wav,yes\n"), &["line 2", "quotes"]);
    assert_refused(read(b"path,label\n,yes\n"), &["line 2", "missing"]);
    assert_refused(read(b"a,yes\n"), &["header", "`path`"]);
}

#[test]
fn kaldi_lists_give_files_commands_and_spans() {
    let folder = tempfile::tempdir().unwrap();
    let audio = Source::File(save(&folder, "my call.wav", ""));
    for (script, segments) in savings("a\tmy call.wav\nb  sox b.sph -t wav - |\n")
        .into_iter()
        .zip(savings("u1 a 0.5 1.25\nu2\tb 2 -1 1\n"))
    {
        let entries = read_script(
            save(&folder, "wav.scp", script),
            Some(&save(&folder, "segments", segments)),
        )
        .unwrap();
        let found: Vec<_> = entries
            .iter()
            .map(|entry| {
                (
                    entry.id.as_deref(),
                    &entry.source,
                    entry.span.map(|span| (span.start, span.end, span.channel)),
                )
            })
            .collect();
        let command = Source::Command("sox b.sph -t wav -".into());
        assert_eq!(
            found,
            [
                (Some("u1"), &audio, Some((0.5, Some(1.25), None))),
                (Some("u2"), &command, Some((2.0, None, Some(1))))
            ]
        );
    }
    let with_segments =
        |text| read_script(folder.path().join("wav.scp"), Some(&save(&folder, "segments", text)));
    assert_refused(with_segments("u1 c 0 1"), &["`u1`", "`c`"]);
    assert_refused(with_segments("u1 a 2 1"), &["line 1", "start before the end"]);
    let speakers = KaldiTable::of_speakers(save(&folder, "utt2spk", "u1 x\nu1 y"));
    assert_refused(speakers, &["line 2", "also on line 1"]);
}

#[test]
fn no_row_is_lost_to_an_odd_name_or_a_stray_quote() {
    let folder = tempfile::tempdir().unwrap();
    save(&folder, "#1.wav", "");
    let read = |content| read_list(save(&folder, "list", content));
    assert_eq!(read("a.wav\nпривет.wav\n你好.wav\n#1.wav\n# a comment\n").unwrap().len(), 4);
    assert_eq!(read("path\tsentence\na.mp3\t\"Hello, he said\nb.mp3\tBye\n").unwrap().len(), 2);
    assert_refused(read("path,sentence\na.mp3,\"Hello\nb.mp3,Bye\n"), &["line 2", "quote"]);
    assert_refused(read("ID,wav,start,stop\nu,a.wav,0,8000\n"), &["`start`", "segments"]);
}

#[test]
fn a_key_may_start_with_a_hash_and_a_remark_fails_alone() {
    let folder = tempfile::tempdir().unwrap();
    let path = save(&folder, "table", "# May\n#1 x\n");
    assert_eq!(KaldiTable::of_speakers(&path).unwrap().get("#1").unwrap(), "x");
    let entries = read_kaldi_script(&path, None, &Default::default()).unwrap().entries;
    assert_refused(entries[0].source.check(), &["line 1", "no comments"]);
    assert!(entries[1].source.check().is_ok());
}
