use std::path::Path;

fn dependencies(name: &str) -> Vec<String> {
    let path = Path::new(env!("CARGO_MANIFEST_DIR")).join(format!("../{name}/Cargo.toml"));
    let manifest: toml::Table = std::fs::read_to_string(path).unwrap().parse().unwrap();
    let listed = manifest.get("dependencies").and_then(toml::Value::as_table);
    listed.into_iter().flat_map(toml::Table::keys).cloned().collect()
}

#[test]
fn dependencies_point_down_and_the_dsp_crates_stay_light() {
    let ours = |name| {
        dependencies(name)
            .into_iter()
            .filter_map(|name| name.strip_prefix("cepstra-").map(str::to_owned))
            .collect::<Vec<_>>()
    };
    assert!(ours("core").is_empty() && ours("options").is_empty());
    for name in ["filterbank", "spectral", "energy", "cepstrum", "pitch"] {
        assert_eq!(ours(name), ["core"], "{name}");
    }
    assert_eq!(ours("features"), ["core", "filterbank", "spectral", "energy", "cepstrum", "pitch"]);
    assert_eq!(ours("eval"), ["core"]);
    assert_eq!(ours("files"), ["core"]);
    assert_eq!(ours("audio"), ["core", "files", "options"]);
    assert_eq!(ours("lists"), ["files", "options"]);
    assert_eq!(ours("io"), ["audio", "features", "files", "lists", "options"]);
    assert_eq!(ours("corpus"), ["features", "io", "options"]);
    assert_eq!(ours("experiment"), ["corpus", "eval", "features", "io", "options"]);
    assert_eq!(ours("report"), ["corpus", "experiment", "features", "io"]);
    assert_eq!(ours("matching"), ["features"]);
    assert_eq!(ours("embed"), ["features", "io"]);
    assert_eq!(ours("c"), ["embed", "features"]);
    assert_eq!(ours("web"), ["embed", "features"]);
    let below_faces = ["corpus", "experiment", "features", "io", "matching", "options", "report"];
    assert_eq!(ours("cli"), below_faces);
    assert_eq!(ours("python"), [&["cli"][..], &below_faces].concat());
    for name in ["corpus", "experiment", "matching", "report"] {
        let faces = ["clap", "indicatif", "pyo3"];
        assert!(!dependencies(name).iter().any(|name| faces.contains(&name.as_str())), "{name}");
    }
    assert!(!dependencies("experiment").contains(&"plotters".to_owned()));
    for name in ["core", "filterbank", "spectral", "energy", "cepstrum", "pitch", "features"] {
        assert!(
            !dependencies(name).iter().any(|name| [
                "rayon",
                "symphonia",
                "rubato",
                "clap",
                "hound",
                "tempfile"
            ]
            .contains(&name.as_str())),
            "{name}"
        );
    }
}
