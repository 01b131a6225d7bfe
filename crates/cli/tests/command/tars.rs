//! WebDataset's shards.

use tar::{Builder, EntryType, Header};

use crate::{Sandbox, gzip, mfcc};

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
    sandbox.run(1, "extract text.tar -o x.ark").says(&["no member is named like a recording"]);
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
