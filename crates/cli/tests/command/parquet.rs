//! Parquet files, as Hugging Face stores audio. Python's tests have those that pyarrow compresses.

use std::sync::Arc;

use parquet::data_type::{ByteArray, ByteArrayType};
use parquet::file::metadata::KeyValue;
use parquet::file::properties::WriterProperties;
use parquet::file::writer::SerializedFileWriter;
use parquet::schema::parser::parse_message_type;

use crate::{MP3, Sandbox, mfcc};

/// A row has an id, the bytes and a path, and is null where they are empty. A group has two rows.
fn parquet(rows: &[(&str, &[u8], &str)], rate: Option<u32>) -> Vec<u8> {
    let schema = "message m { optional binary id (STRING); \
        required group audio { optional binary bytes; optional binary path (STRING); } }";
    let features = |rate| {
        let audio = format!(r#"{{"_type": "Audio", "sampling_rate": {rate}}}"#);
        let text = format!(r#"{{"info": {{"features": {{"audio": {audio}}}}}}}"#);
        vec![KeyValue::new("huggingface".into(), text)]
    };
    let properties = WriterProperties::builder().set_key_value_metadata(rate.map(features));
    let schema = Arc::new(parse_message_type(schema).unwrap());
    let mut writer =
        SerializedFileWriter::new(Vec::new(), schema, properties.build().into()).unwrap();
    for rows in rows.chunks(2) {
        let mut group = writer.next_row_group().unwrap();
        for index in 0..3 {
            let cells = rows.iter().map(|row| [row.0.as_bytes(), row.1, row.2.as_bytes()][index]);
            let levels: Vec<i16> = cells.clone().map(|own| (!own.is_empty()).into()).collect();
            let values: Vec<_> = cells.filter(|own| !own.is_empty()).map(ByteArray::from).collect();
            let mut column = group.next_column().unwrap().unwrap();
            column.typed::<ByteArrayType>().write_batch(&values, Some(&levels), None).unwrap();
            column.close().unwrap();
        }
        group.close().unwrap();
    }
    writer.into_inner().unwrap()
}

fn with_recordings() -> (Sandbox, Vec<Vec<u8>>, Vec<Vec<f32>>) {
    let sandbox = Sandbox::new();
    let record = |index: usize| {
        let name = format!("clips/{index}.wav");
        let features = mfcc(&sandbox.speech(&name, 2000 + index));
        (sandbox.read(&name), features)
    };
    let (files, features) = (0..5).map(record).unzip();
    (sandbox, files, features)
}

#[test]
fn rows_of_mp3_are_never_one_recording() {
    let sandbox = Sandbox::new();
    sandbox.write("a.mp3", MP3);
    sandbox.run(0, "extract a.mp3 -o a.npy");
    let bytes = parquet(&[("", MP3, "u1.mp3"), ("", &[MP3, &[0]].concat(), "u2.mp3")], None);
    for name in ["mp3.parquet", "unnamed"] {
        sandbox.write(name, &bytes);
        sandbox.run(0, &format!("extract {name} -o x.ark"));
        assert_eq!(sandbox.keys("x.ark"), ["u1", "u2"]);
        assert_eq!(sandbox.features("x.ark"), [0; 2].map(|_| sandbox.features("a.npy").remove(0)));
        let error = cepstra_io::load::<f32>(sandbox.path(name)).unwrap_err().to_string();
        assert!(error.contains("this is a Parquet file"), "{error}");
    }
}

#[test]
fn rows_shard_and_resume_one_by_one() {
    let (sandbox, files, expected) = with_recordings();
    let ids = ["a", "b", "c", "d", "e"];
    let rows: Vec<_> = ids.iter().zip(&files).map(|(id, bytes)| (*id, &bytes[..], "")).collect();
    sandbox.write("data/0.parquet", parquet(&rows[..4], None));
    sandbox.write("data/1.parquet", parquet(&rows[4..], None));
    sandbox.write("data.list", "data/0.parquet\ndata/1.parquet\n");
    for input in ["data", "data.list"] {
        sandbox.run(0, &format!("extract {input} -o x.ark"));
        assert_eq!(sandbox.keys("x.ark"), ids);
        assert_eq!(sandbox.features("x.ark"), expected);
    }
    sandbox.run(0, "extract data -o out --shard 2/3");
    assert_eq!(sandbox.names("out"), ["b.npy", "c.npy", "cepstra.toml"]);
    sandbox.run(0, "extract data -o out --resume").says(&["3 done, 2 done before"]);
    let stored = ids.map(|id| sandbox.features(&format!("out/{id}.npy")).remove(0));
    assert_eq!(stored[..], expected);

    let listing = cepstra_io::read_manifest(sandbox.path("data/0.parquet"), &Default::default());
    let audio = cepstra_io::load_entry::<f32>(&listing.unwrap().entries[3], &Default::default());
    assert_eq!(mfcc(&audio.unwrap().samples), expected[3]);
}

#[test]
fn a_row_is_named_by_its_id_or_its_path_or_its_place() {
    let (sandbox, files, _) = with_recordings();
    for (ids, paths, keys) in [
        (["7", "7"], ["../x/p.wav", "C:\\q.wav"], ["p", "q"]),
        (["../up", "/root"], ["p.wav", "x/p.wav"], ["t-0", "t-1"]),
    ] {
        let rows = [0, 1].map(|row| (ids[row], &files[row][..], paths[row]));
        sandbox.write("t.parquet", parquet(&rows, None));
        sandbox.run(0, "extract t.parquet -o x.ark");
        assert_eq!(sandbox.keys("x.ark"), keys);
    }
    for split in ["test", "train"] {
        sandbox.write(&format!("data/{split}.parquet"), parquet(&[("0", &files[0], "")], None));
    }
    sandbox.run(0, "extract data -o x.ark");
    assert_eq!(sandbox.keys("x.ark"), ["test-0", "train-0"]);
}

#[test]
fn a_bad_row_fails_alone_and_a_row_with_no_bytes_has_a_path() {
    let (sandbox, files, expected) = with_recordings();
    let rows: [(&str, &[u8], &str); 4] = [
        ("a", b"", ""),
        ("b", b"", "clips/1.wav"),
        ("c", b"words", "c.wav"),
        ("d", &files[3], "clips/0.wav"),
    ];
    let bytes = parquet(&rows, None);
    sandbox.write("t.parquet", &bytes);
    sandbox
        .run(1, "extract t.parquet -o x.ark")
        .says(&["row 0: the path is missing", "c (row 2 in t.parquet)"]);
    assert_eq!(sandbox.features("x.ark"), [expected[1].clone(), expected[3].clone()]);
    sandbox.write("cut.parquet", &bytes[..bytes.len() / 2]);
    sandbox.run(2, "extract cut.parquet -o x.ark").says(&["cut short"]);
    sandbox.run(1, "extract cut.parquet clips -o x.ark").says(&["cut short", "5 done"]);
}

#[test]
fn the_rate_of_the_audio_feature_is_that_of_the_features() {
    let (sandbox, files, _) = with_recordings();
    sandbox.write("t.parquet", parquet(&[("a", &files[0], "")], Some(8000)));
    sandbox.run(0, "extract t.parquet -o x.ark").says(&["the list's 8000 Hz"]);
    sandbox.run(0, "extract clips/0.wav --resample 8000 -o y.ark");
    assert_eq!(sandbox.features("x.ark"), sandbox.features("y.ark"));
}

#[test]
fn no_damage_makes_the_reader_abort() {
    let (sandbox, files, _) = with_recordings();
    let whole = parquet(&[("a", &files[0][..60], "p"), ("b", &files[1][..70], "")], Some(8000));
    let path = sandbox.path("t.parquet");
    let mut refused = 0;
    for (place, byte) in (0..whole.len()).flat_map(|place| [(place, 0x7f), (place, 0xff)]) {
        let mut bytes = whole.clone();
        bytes[place] = byte;
        sandbox.write("t.parquet", bytes);
        match cepstra_io::read_manifest(&path, &Default::default()) {
            Ok(listing) => listing.entries.iter().for_each(|entry| {
                drop(cepstra_io::load_entry::<f32>(entry, &Default::default()));
            }),
            Err(_) => refused += 1,
        }
    }
    assert!(refused > 100);
}
