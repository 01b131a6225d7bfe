use std::io::{Cursor, Write};

use cepstra_features::{Extractor, Features, Preset, Sample};
use cepstra_io::{
    ArchiveIndex, AtomicFile, FeatureFile, FeatureWriter, Format, HtkHeader, ScriptWriter,
    WriteOptions, read_features, write_features,
};
use cepstra_testkit::files::{fields, save};
use cepstra_testkit::signals::{noise, single};
use cepstra_testkit::{assert_close, assert_refused};

fn options(format: Format) -> WriteOptions {
    let mut options = WriteOptions::new(format);
    options.htk = Some(HtkHeader::default());
    options
}

pub fn written<T: Sample>(values: &[T], values_per_frame: usize, format: Format) -> Vec<u8> {
    let mut file = Cursor::new(Vec::new());
    let mut writer = FeatureWriter::new(&mut file, values_per_frame, &options(format)).unwrap();
    writer.write(values).unwrap();
    writer.finish().unwrap();
    file.into_inner()
}

fn values(file: &[u8]) -> Vec<f64> {
    FeatureFile::parse(file).unwrap().utterances.remove(0).features.into_vec()
}

fn floats(values: &[f32], big: bool) -> Vec<u8> {
    fields(&values.iter().map(|value| (value.to_bits().into(), 4)).collect::<Vec<_>>(), big)
}

/// Two columns of three rows, with the marks 0, 64, 192, 255 and ten times those.
pub fn compressed_ark() -> Vec<u8> {
    let marks = fields(&[0, 64, 192, 255, 0, 640, 1920, 2550].map(|mark| (mark, 2)), false);
    [
        b"u \0BCM ",
        &floats(&[0.0, 65535.0], false)[..],
        &fields(&[(3, 4), (2, 4)], false),
        &marks,
        &[1, 100, 250, 64, 65, 255],
    ]
    .concat()
}

pub fn compressed_htk() -> Vec<u8> {
    let header = fields(&[(5, 4), (100_000, 4), (4, 2), (6 | 0o2000 | 0o10_000, 2)], true);
    [header, floats(&[2.0, 4.0, 1.0, -8.0], true), fields(&[(5, 2), (0xFFFC, 2), (0, 2)], true)]
        .concat()
}

#[test]
fn the_bytes_are_those_of_each_specification() {
    let frame = [1.0_f32, -0.5];
    assert_eq!(written(&frame, 2, Format::Csv), b"1.0,-0.5\n");
    assert_eq!(written(&frame, 2, Format::ArkText), b"features  [\n  1.0 -0.5 ]\n");
    assert_eq!(
        written(&frame, 2, Format::Ark),
        b"features \0BFM \x04\x01\0\0\0\x04\x02\0\0\0\0\0\x80\x3f\0\0\0\xbf"
    );
    assert_eq!(written(&frame, 2, Format::Mfc), b"\x02\0\0\0\0\0\x80\x3f\0\0\0\xbf");
    assert_eq!(
        written(&frame, 2, Format::Htk),
        b"\0\0\0\x01\0\x01\x86\xa0\0\x08\0\x09\x3f\x80\0\0\xbf\0\0\0"
    );
    assert_eq!(written(&[0.0_f32; 0], 2, Format::Ark), b"features \0BFM \x04\0\0\0\0\x04\0\0\0\0");
}

#[test]
fn every_format_reads_back_exactly_at_any_length() {
    let folder = tempfile::tempdir().unwrap();
    for (&format, frames) in
        Format::ALL.iter().flat_map(|format| [0, 1, 9000].map(|frames| (format, frames)))
    {
        let path = folder.path().join("new/folder/no-extension");
        let features = Features::new(single(&noise(13 * frames, 1)), 13).unwrap();
        write_features(&path, &features, &options(format)).unwrap();
        let file = read_features(&path).unwrap();
        assert_eq!((file.format, file.utterances[0].features.frame_count()), (format, frames));
        assert_eq!(single(file.utterances[0].features.as_slice()), features.as_slice());
    }
    for format in [Format::Npy, Format::Csv, Format::Ark, Format::ArkText] {
        assert_eq!(values(&written(&noise(26, 2), 13, format)), noise(26, 2));
    }
}

#[test]
fn compressed_and_column_major_files_are_read() {
    assert_close(&values(&compressed_ark()), &[1.0, 640.0, 100.0, 650.0, 250.0, 2550.0], 2, 1e-3);
    assert_eq!(values(&compressed_htk()), [3.0, -3.0]);
    let mut npy = written(&[1.0_f32, 2.0, 3.0, 4.0, 5.0, 6.0], 3, Format::Npy);
    let flag = npy.windows(5).position(|word| word == b"False").unwrap();
    npy[flag..flag + 5].copy_from_slice(b"True ");
    assert_eq!(values(&npy), [1.0, 3.0, 5.0, 2.0, 4.0, 6.0]);
}

#[test]
fn the_htk_kind_says_only_what_is_true_of_the_layout() {
    let header = |preset: Preset, deltas| {
        let mut config = preset.config();
        config.deltas.order = deltas;
        HtkHeader::describing(&config, &Extractor::<f32>::new(&config, 16_000).unwrap())
    };
    assert_eq!(
        (header(Preset::HtkMfcc, 2).kind, header(Preset::HtkMfcc, 2).period),
        (8966, 100_000)
    );
    let names =
        [(Preset::HtkPlp, 3), (Preset::KaldiFbank, 0), (Preset::Lpcc, 0), (Preset::Mfcc, 1)]
            .map(|(preset, deltas)| header(preset, deltas).kind_name());
    assert_eq!(names, ["PLP_D_A_T_0", "FBANK", "LPCEPSTRA", "USER_D"]);
}

#[test]
fn a_failed_write_leaves_the_old_file_and_nothing_else() {
    let folder = tempfile::tempdir().unwrap();
    let path = save(&folder, "kept.htk", "old");
    let too_wide = Features::new(vec![0.0_f32; 9000], 9000).unwrap();
    assert_refused(write_features(&path, &too_wide, &options(Format::Htk)), &["kept.htk", "8191"]);
    assert_eq!(
        (std::fs::read(path).unwrap(), folder.path().read_dir().unwrap().count()),
        (b"old".into(), 1)
    );
}

#[test]
fn an_htk_file_needs_its_period_and_a_projection_has_no_kind() {
    let (folder, mut config) = (tempfile::tempdir().unwrap(), Preset::HtkMfcc.config());
    config.set("frame.hop", "5ms").unwrap();
    (config.deltas.order, config.projection.rows) = (1, vec![vec![1.0; 26]]);
    let mut extractor = Extractor::new(&config, 16_000).unwrap();
    let (features, path) = (extractor.extract(&noise(800, 1)).unwrap(), folder.path().join("x"));
    let options = WriteOptions::new(Format::Htk);
    assert_refused(write_features(&path, &features, &options), &["frame period"]);
    write_features(&path, &features, &options.describing(&config, &extractor)).unwrap();
    let header = read_features(path).unwrap().htk.unwrap();
    assert_eq!((header.period, header.kind_name().as_str()), (50_000, "USER"));
}

#[test]
fn an_empty_cell_is_refused_unless_it_pads_the_line() {
    for table in [b"1,,3\n4,5,\n", b"1\t\t3\n4\t5\t\n"] {
        assert_refused(FeatureFile::parse(table), &["line 1", "empty cell"]);
    }
    assert_eq!(values(b"1, 2,,\n3, 4,,\n,,,\n"), [1.0, 2.0, 3.0, 4.0]);
}

#[test]
fn two_writers_of_one_path_each_give_a_whole_file() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("x");
    let [mut first, mut second] = [(); 2].map(|()| AtomicFile::create(&path).unwrap());
    first.write_all(b"first").and(second.write_all(b"second")).unwrap();
    for (writer, content) in [(first, "first"), (second, "second")] {
        writer.commit().unwrap();
        assert_eq!(std::fs::read_to_string(&path).unwrap(), content);
    }
    assert_eq!(folder.path().read_dir().unwrap().count(), 1);
}

#[test]
fn the_systems_reason_can_be_asked_for() {
    let error = read_features("no/such.npy").unwrap_err();
    assert_eq!(error.io_kind(), Some(std::io::ErrorKind::NotFound));
}

#[test]
fn the_header_and_the_index_of_pandas_are_no_values() {
    let frame = [0.5, 1.0, 2.0, 3.0, 4.0];
    assert_eq!(values(b"0,1,2,3,4\r\n0.5,1,2,3,4\r\n"), frame);
    assert_eq!(values(b",0,1,2,3,4\n0,0.5,1,2,3,4\n1,0.5,1,2,3,4\n"), frame.repeat(2));
    assert_eq!(values(b"\t0\t1\t2\t3\t4\n0\t0.5\t1\t2\t3\t4\n"), frame);
    assert_eq!(values(b"0.0,1.0,2.0,3.0,4.0\n0,1,2,3,4\n").len(), 10);
    assert_eq!(values(b"0,1,2\n3,4,5\n").len(), 6);
}

fn npy_of(kind: &str, shape: &str, data: &[u8]) -> Vec<u8> {
    let header = format!("{{'descr': '{kind}', 'fortran_order': False, 'shape': ({shape}), }}");
    [b"\x93NUMPY\x01\0\x76\0", format!("{header:117}\n").as_bytes(), data].concat()
}

#[test]
fn a_batch_of_one_clip_is_read_as_that_clip() {
    let parse = |shape| FeatureFile::parse(&npy_of("|u1", shape, &[1, 2, 3, 4, 5, 6]));
    for (shape, frames) in [("1, 2, 3", 2), ("1, 1, 3, 2", 3), ("1, 1, 6", 1), ("1, 6", 1)] {
        assert_eq!(parse(shape).unwrap().utterances[0].features.frame_count(), frames, "{shape}");
    }
    assert_refused(parse("2, 1, 3"), &["[2, 1, 3]"]);
}

#[test]
fn an_npy_header_may_be_spelled_as_numpy_allows() {
    let parse = |version: u8, header: &str| {
        let len = (header.len() as u32).to_le_bytes();
        let len = &len[..if version == 1 { 2 } else { 4 }];
        FeatureFile::parse(
            &[b"\x93NUMPY", &[version, 0][..], len, header.as_bytes(), &[1, 2, 3, 4, 5, 6]]
                .concat(),
        )
    };
    for (version, header) in [
        (1, "{'descr':'|u1','fortran_order':False,'shape':(3,2)}"),
        (1, "{'descr': '<u1', 'fortran_order': False, 'shape': (3L, 2L), }  \n"),
        (2, "{ \"shape\" : ( 3 , 2 , ) ,\n \"fortran_order\": False, \"descr\": \"|i1\" }\n"),
        (3, "{'descr': '|u1', 'fortran_order': False, 'shape': [3, 2]}\n"),
    ] {
        let features = &parse(version, header).unwrap().utterances[0].features;
        assert_eq!(features[2], [5.0, 6.0], "{header}");
    }
    for header in [
        "{'descr': '|u1', 'shape': (3, 2)}",
        "{'descr': '|u1', 'fortran_order': False, 'shape': (3 2)}",
        "{'descr': '|u1', 'fortran_order': False, 'shape': (-3, 2)}",
        "{'descr': [('a', '|u1')], 'fortran_order': False, 'shape': (3, 2)}",
        "{'descr': '|u1', 'fortran_order': False, 'shape': (3, 2)} x",
    ] {
        assert_refused(parse(1, header), &["plain array"]);
    }
    let huge = "{'descr': '|u1', 'fortran_order': False, 'shape': (4294967296, 4294967296)}";
    assert_refused(parse(1, huge), &["truncated"]);
    assert_refused(parse(4, huge), &["version 4.0"]);
}

#[test]
fn half_floats_and_integers_are_read_whole() {
    let npy = |kind, data: &[u8]| npy_of(kind, "2, 2", data);
    // The bits are the examples of IEEE 754's binary16.
    let halves = [0x3c00_u16, 0xc000, 0x7bff, 0x0001];
    let expected = [1.0, -2.0, 65504.0, 2f64.powi(-24)];
    assert_eq!(values(&npy("<f2", halves.map(u16::to_le_bytes).as_flattened())), expected);
    assert_eq!(values(&npy(">f2", halves.map(u16::to_be_bytes).as_flattened())), expected);
    assert_eq!(values(&npy("|i1", &[1, 255, 128, 0])), [1.0, -1.0, -128.0, 0.0]);
    assert_eq!(values(&npy("|u1", &[1, 255, 128, 0])), [1.0, 255.0, 128.0, 0.0]);
    let longs = [-3_i64, 1 << 40, 0, 7].map(i64::to_le_bytes);
    assert_eq!(values(&npy("<i8", longs.as_flattened())), [-3.0, 2f64.powi(40), 0.0, 7.0]);
    assert_refused(FeatureFile::parse(&npy("<i2", &[0; 7])), &["truncated"]);
    assert_refused(FeatureFile::parse(&npy("<c8", &[0; 32])), &["<c8", "float32"]);
}

#[test]
fn a_spreadsheets_error_is_no_comment() {
    assert_eq!(values(b"# C0,C1\n#first,second\n1,2\n"), [1.0, 2.0]);
    for cell in ["#N/A", "#DIV/0!", "#WERT!", "####"] {
        let table = format!("1,2\n{cell},4\n5,6\n");
        assert_refused(FeatureFile::parse(table.as_bytes()), &["line 2", cell]);
    }
}

#[test]
fn a_script_picks_rows_and_columns_and_an_index_reads_one_entry() {
    let folder = tempfile::tempdir().unwrap();
    let matrix = [1.0_f32, 2.0, 3.0, 4.0, 5.0, 6.0, 7.0, 8.0];
    let entry = written(&matrix, 2, Format::Ark);
    let text = b"words  [\n  9 10 ]\n";
    let archive = save(&folder, "x.ark", [&entry[..], text, &entry].concat());
    let read = |range| {
        let script = save(&folder, "x.scp", format!("#1 x.ark:9{range}\n"));
        read_features(script).map(|mut file| file.utterances.remove(0).features.into_vec())
    };
    assert_eq!(read("[1:2]").unwrap(), [3.0, 4.0, 5.0, 6.0]);
    assert_eq!(read("[2:5,1:1]").unwrap(), [6.0, 8.0]);
    assert_eq!(read("[:,0:0]").unwrap(), [1.0, 3.0, 5.0, 7.0]);
    for range in ["[2:1]", "[0:7]", "[4:4]", "[0:1,0:2]", "[1]"] {
        assert_refused(read(range), &["line 1", range, "4 × 2"]);
    }

    let index = ArchiveIndex::open(&archive).unwrap();
    assert!(index.keys().eq(["features", "words", "features"]));
    assert_eq!(index.read(1).unwrap().features.as_slice(), [9.0, 10.0]);
    assert_eq!(index.read(2).unwrap().features.as_slice(), matrix.map(f64::from));
    let cut = save(&folder, "cut.ark", &entry[..entry.len() - 1]);
    assert_refused(ArchiveIndex::open(cut), &["`features`", "cut short"]);
}

#[test]
fn a_name_that_a_script_cannot_hold_is_refused() {
    let folder = tempfile::tempdir().unwrap();
    assert_refused(ScriptWriter::create(folder.path().join("a\nb.ark")), &["cannot hold"]);
    let mut script = ScriptWriter::create(folder.path().join("a b.ark")).unwrap();
    for key in ["two words", "caf\u{fffd}", ""] {
        assert_refused(script.add(key, 0), &["cannot be a key"]);
    }
}

#[test]
fn writers_of_one_file_do_not_fail_each_other() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("shared");
    let write = |byte: u8| {
        for _ in 0..300 {
            let mut file = AtomicFile::create(&path).unwrap();
            file.write_all(&[byte; 100]).unwrap();
            file.commit().unwrap();
            assert_eq!(std::fs::read(&path).unwrap().len(), 100);
        }
    };
    std::thread::scope(|scope| (0..6).for_each(|byte| drop(scope.spawn(move || write(byte)))));
}
