//! What someone who comes from Kaldi's recipes types.

use crate::Sandbox;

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
fn specifiers_and_offsets_are_refused_by_name() {
    let sandbox = with_data_folder();
    for call in ["data -o ark,scp:x.ark,x.scp", "data -o ark:-", "scp:data/wav.scp -o x.ark"] {
        sandbox.run(2, &format!("extract {call}")).says(&["Kaldi specifier"]);
    }
    sandbox.run(2, "extract data -o feats.scp").says(&["is one file"]);
    sandbox.write("data/wav.scp", "a wav.ark:2\n");
    sandbox.run(2, "extract data -o x.ark").says(&["wav-copy"]);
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
    let old = sandbox.tree("old");
    std::fs::create_dir(sandbox.path("new")).unwrap();
    for (name, _) in &old {
        std::os::unix::fs::symlink(format!("../old/{name}"), sandbox.path("new").join(name))
            .unwrap();
    }
    sandbox.run(0, "extract data -o new -p plp --overwrite");
    assert!(sandbox.tree("old") == old && sandbox.names("new").len() == old.len());
}
