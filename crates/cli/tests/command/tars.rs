//! Tar and zip files.

use std::io::{Cursor, Write};

use tar::{Builder, EntryType, Header};
use zip::CompressionMethod::{self, Deflated, Stored};
use zip::write::{SimpleFileOptions, ZipWriter};

use crate::{MP3, Sandbox, gzip, mfcc};

/// The names go into the headers as they are. An empty member is a link.
fn tar(members: &[(&str, &[u8])]) -> Vec<u8> {
    let mut builder = Builder::new(Vec::new());
    for &(name, bytes) in members {
        let mut header = Header::new_gnu();
        header.set_size(bytes.len() as u64);
        header.set_entry_type(if bytes.is_empty() {
            EntryType::Symlink
        } else {
            EntryType::Regular
        });
        if name.len() > 100 {
            builder.append_data(&mut header, name, bytes).unwrap();
        } else {
            header.as_old_mut().name[..name.len()].copy_from_slice(name.as_bytes());
            header.set_cksum();
            builder.append(&header, bytes).unwrap();
        }
    }
    builder.into_inner().unwrap()
}

fn zip(members: &[(&str, &[u8])], method: CompressionMethod) -> Vec<u8> {
    let mut writer = ZipWriter::new(Cursor::new(Vec::new()));
    let options = SimpleFileOptions::default().compression_method(method);
    for &(name, bytes) in members {
        if bytes.is_empty() {
            writer.add_symlink(name, "/etc/passwd", options).unwrap();
        } else {
            writer.start_file(name, options).unwrap();
            writer.write_all(bytes).unwrap();
        }
    }
    writer.finish().unwrap().into_inner()
}

fn with_recordings() -> (Sandbox, [Vec<u8>; 2], [Vec<f32>; 2]) {
    let sandbox = Sandbox::new();
    let features =
        [("a.wav", 3000), ("b.wav", 2001)].map(|(name, len)| mfcc(&sandbox.speech(name, len)));
    let files = ["a.wav", "b.wav"].map(|name| sandbox.read(name));
    (sandbox, files, features)
}

#[test]
fn shards_are_read_however_they_are_given() {
    let (sandbox, [a, b], expected) = with_recordings();
    let long = "b".repeat(120);
    let first = tar(&[("./x/a.wav", &a), ("./x/a.txt", b"one"), ("./x/._a.wav", b"junk")]);
    let second = tar(&[(&format!("{long}.wav"), &b)]);
    sandbox.write("shards/0.tar", &first);
    sandbox.write("shards/1.tar.gz", gzip(&second));
    sandbox.write("data.list", "shards/0.tar\nshards/1.tar.gz\n");
    sandbox.write("joined", [first, second].concat());
    for input in ["shards", "data.list", "joined", "shards/0.tar shards/1.tar.gz"] {
        sandbox.run(0, &format!("extract {input} -o x.ark"));
        assert_eq!(sandbox.keys("x.scp"), ["x/a", &long]);
        assert_eq!(sandbox.features("x.scp"), expected);
    }
    sandbox.run(0, "extract shards -o x.ark --resume").says(&["0 done, 2 done before"]);
    sandbox.run(2, "extract shards/0.tar -o x.ark --resume").says(&["cannot be resumed"]);
    sandbox.run(0, "extract shards -o out --shard 1/2");
    assert_eq!(sandbox.names("out"), ["cepstra.toml", "x/a.npy"]);
    sandbox.run(0, "extract shards -o out --resume").says(&["1 done, 1 done before"]);
    sandbox.run(0, "extract shards -o out -p plp --overwrite");
}

#[test]
fn no_name_leads_outside_and_a_cut_is_reported() {
    let (sandbox, [a, b], [expected, _]) = with_recordings();
    let absolute = sandbox.path("absolute.wav").display().to_string();
    let members: [(&str, &[u8]); 6] = [
        ("../up.wav", &b),
        (&absolute, &b),
        ("x/../../up.wav", &b),
        ("link.wav", b""),
        ("a.wav", &a),
        ("a.flac", &b),
    ];
    sandbox.write("bad.tar", tar(&members));
    sandbox.run(1, "extract bad.tar -o out").says(&[
        "`../up.wav` would lead outside",
        "is a link",
        "share",
        "1 done, 5 failed",
    ]);
    assert_eq!(sandbox.names(""), ["a.wav", "b.wav", "bad.tar", "out/a.npy", "out/cepstra.toml"]);
    assert_eq!(sandbox.features("out/a.npy"), [expected]);

    let whole = tar(&[("a.wav", &a), ("b.wav", &b)]);
    let second = 512 + a.len().next_multiple_of(512);
    for len in [second, second + 100, second + 2000] {
        sandbox.write("cut.tar", &whole[..len]);
        sandbox.run(1, "extract cut.tar -o x.ark").says(&["cut short", "1 done, 1 failed"]);
    }
    sandbox.write("text.tar", tar(&[("a.txt", b"one")]));
    sandbox.run(1, "extract text.tar -o x.ark").says(&["no member is a recording"]);
}

#[cfg(unix)]
#[test]
fn a_shard_is_read_in_one_pass() {
    let (sandbox, [a, b], expected) = with_recordings();
    let pipe = sandbox.path("pipe.tar");
    assert!(std::process::Command::new("mkfifo").arg(&pipe).status().unwrap().success());
    let writer =
        std::thread::spawn(move || std::fs::write(pipe, tar(&[("a.wav", &a), ("b.wav", &b)])));
    sandbox.run(0, "extract pipe.tar -o x.ark");
    writer.join().unwrap().unwrap();
    assert_eq!(sandbox.features("x.ark"), expected);
}

#[test]
fn a_zip_file_is_read_sharded_and_resumed_as_a_tar_file_is() {
    let (sandbox, [a, b], expected) = with_recordings();
    let first: [(&str, &[u8]); 3] =
        [("x\\a.wav", &a), ("__MACOSX/x/._a.wav", b"junk"), ("a.txt", b"one")];
    sandbox.write("shards/0.zip", zip(&first, Deflated));
    sandbox.write("shards/1.ZIP", zip(&[("é.wav", &b)], Stored));
    sandbox.write("data.list", "shards/0.zip\nshards/1.ZIP\n");
    sandbox.write("unnamed", sandbox.read("shards/0.zip"));
    for input in ["data.list", "unnamed shards/1.ZIP", "shards"] {
        sandbox.run(0, &format!("extract {input} -o x.ark"));
        assert_eq!(sandbox.keys("x.scp"), ["x/a", "é"]);
        assert_eq!(sandbox.features("x.scp"), expected);
    }
    sandbox.run(0, "extract shards -o out --shard 2/2");
    assert_eq!(sandbox.names("out"), ["cepstra.toml", "é.npy"]);
    sandbox.run(0, "extract shards -o out --resume").says(&["1 done, 1 done before"]);
}

#[test]
fn mp3_files_in_an_archive_are_never_one_recording() {
    let sandbox = Sandbox::new();
    sandbox.write("a.mp3", MP3);
    sandbox.run(0, "extract a.mp3 -o a.npy");
    let expected = [sandbox.features("a.npy"), sandbox.features("a.npy")].concat();
    let members = [("ID3/u1.mp3", MP3), ("u2.mp3", MP3)];
    for (name, bytes) in [("zip", zip(&members, Stored)), ("tar", tar(&members))] {
        sandbox.write(&format!("mp3.{name}"), &bytes);
        sandbox.run(0, &format!("extract mp3.{name} -o x.ark"));
        assert_eq!(sandbox.features("x.ark"), expected);
        sandbox.write("disguised.mp3", &bytes);
        for file in [&format!("mp3.{name}"), "disguised.mp3"] {
            let error = cepstra_io::load::<f32>(sandbox.path(file)).unwrap_err().to_string();
            assert!(error.contains(&format!("this is a {name} file")), "{error}");
        }
    }
}

#[test]
fn a_member_is_audio_if_the_same_file_in_a_folder_would_be() {
    let (sandbox, [a, _], [expected, _]) = with_recordings();
    let members: [(&str, &[u8]); 7] = [
        (".git/u0.wav", &a),
        ("__x__/u1.wav", &a),
        ("u2", &a),
        ("u3.nist", &a),
        ("u4.audio", &a),
        ("u4.json", b"{}"),
        ("u5.bin", &[7; 2000]),
    ];
    members.iter().for_each(|(name, bytes)| sandbox.write(&format!("folder/{name}"), bytes));
    sandbox.write("shard.tar", tar(&members));
    sandbox.write("shard.zip", zip(&members, Deflated));
    for input in ["folder", "shard.tar", "shard.zip"] {
        sandbox.run(0, &format!("extract {input} -o x.ark"));
        assert_eq!(sandbox.keys("x.ark"), ["__x__/u1", "u2", "u3", "u4"], "{input}");
        assert_eq!(sandbox.features("x.ark"), vec![expected.clone(); 4]);
    }
}

#[test]
fn a_folder_with_audio_and_shards_is_read_whole_and_once() {
    let (sandbox, [a, b], [one, two]) = with_recordings();
    sandbox.write("in/set/a.wav", &a);
    sandbox.write("in/set.tar.gz", gzip(&tar(&[("a.wav", &a), ("b.wav", &b)])));
    sandbox.write("in/more.zip", zip(&[("set/a.wav", &a), ("c.wav", &b)], Deflated));
    sandbox.write("in/notes.zip", zip(&[("a.txt", b"one")], Deflated));
    sandbox.write("in/rest.7z", b"7z\xbc\xaf\x27\x1c");
    sandbox.run(1, "extract in -o x.ark").says(&["read too: 3", "error: in/rest.7z", "unpack"]);
    assert_eq!(sandbox.keys("x.ark"), ["set/a", "c", "b"]);
    assert_eq!(sandbox.features("x.ark"), [one, two.clone(), two]);
}

#[test]
fn a_bad_member_of_a_zip_file_fails_alone() {
    let (sandbox, [a, b], [expected, _]) = with_recordings();
    let members: [(&str, &[u8]); 7] = [
        ("damaged.wav", &b),
        ("../up.wav", &b),
        ("..\\up2.wav", &b),
        ("/absolute.wav", &b),
        ("link.wav", b""),
        ("inner.zip", &zip(&[("b.wav", &b)], Stored)),
        ("a.wav", &a),
    ];
    let mut bytes = zip(&members, Stored);
    bytes[1000] ^= 1;
    sandbox.write("bad.zip", &bytes);
    sandbox.run(1, "extract bad.zip -o out").says(&[
        "`damaged.wav` is damaged",
        "`../up2.wav` would lead outside",
        "is a link",
        "`inner.zip` may hold recordings",
        "1 done, 6 failed",
    ]);
    assert_eq!(sandbox.names(""), ["a.wav", "b.wav", "bad.zip", "out/a.npy", "out/cepstra.toml"]);
    assert_eq!(sandbox.features("out/a.npy"), [expected]);
    sandbox.write("cut.zip", &bytes[..3000]);
    sandbox.run(1, "extract cut.zip -o x.ark").says(&["cut short"]);
}

#[test]
fn a_zip_file_that_swells_is_refused_whatever_it_states() {
    let sandbox = Sandbox::new();
    let honest = zip(&[("a.wav", &[0; 100_000])], Deflated);
    let directory = honest.windows(4).position(|mark| mark == b"PK\x01\x02").unwrap();
    for (stated, words) in [(1_u32 << 30, "swells"), (1000, "`a.wav` is damaged")] {
        let mut bytes = honest.clone();
        bytes[directory + 24..][..4].copy_from_slice(&stated.to_le_bytes());
        sandbox.write("bomb.zip", bytes);
        sandbox.run(1, "extract bomb.zip -o x.ark").says(&[words]);
    }
}

#[test]
fn a_member_that_differs_in_one_sample_is_another_recording() {
    let sandbox = Sandbox::new();
    sandbox.speech("in/a.wav", 40_000);
    let mut bytes = sandbox.read("in/a.wav");
    sandbox.write("a.zip", zip(&[("a.wav", &bytes)], Stored));
    sandbox.run(0, "extract a.zip -o out");
    bytes[10_001] ^= 0x40;
    sandbox.write("a.zip", zip(&[("a.wav", &bytes)], Stored));
    let before = sandbox.features("out/a.npy");
    sandbox.run(0, "extract a.zip -o out --resume");
    assert!(sandbox.features("out/a.npy") != before);
    sandbox.write("in/unnamed", sandbox.read("a.zip"));
    sandbox.run(1, "extract in -o x.ark").says(&["`a.wav` would share"]);
}

#[test]
fn resuming_sees_any_change_to_a_member_of_a_tar_file() {
    let sandbox = Sandbox::new();
    sandbox.speech("a.wav", 40_000);
    let mut bytes = sandbox.read("a.wav");
    sandbox.write("a.tar", tar(&[("a.wav", &bytes), ("b.wav", &bytes)]));
    sandbox.run(0, "extract a.tar -o x.ark");
    let original = bytes.clone();
    bytes[10_001] ^= 0x40;
    sandbox.write("a.tar", tar(&[("a.wav", &bytes), ("b.wav", &original)]));
    sandbox.run(0, "extract a.tar -o x.ark --resume").says(&["1 done, 1 done before"]);
    sandbox.run(0, "extract a.tar -o fresh.ark");
    assert!(sandbox.read("x.ark") == sandbox.read("fresh.ark"));

    // A ledger of 0.2 has no checksums, and its work is kept.
    let ledger = sandbox.text(".x.ark.sources");
    assert!(ledger.contains("\"checksum\""));
    sandbox.write(".x.ark.sources", ledger.replace("\"checksum\"", "\"unknown\""));
    sandbox.run(0, "extract a.tar -o x.ark --resume").says(&["0 done, 2 done before"]);
}
