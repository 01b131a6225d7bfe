//! Damaged input must give a result or an error: no panic, and no allocation on a header's word.

use cepstra_features::Config;
use cepstra_io::{AudioReader, FeatureFile, Format, ReadOptions};
use cepstra_testkit::seeded;
use proptest::prelude::*;
use proptest::sample::{Index, select};

use crate::build::*;
use crate::pipes::decode_piped;
use crate::{configurations, feature_files};

/// One of `files` with some bytes changed, mostly in its header, and perhaps cut short.
fn damaged(files: Vec<Vec<u8>>) -> impl Strategy<Value = Vec<u8>> {
    let byte = prop_oneof![select(&b"\0\x01\x7f\x80\xff 9-\n\","[..]), any::<u8>()];
    let edit = (
        any::<Index>(),
        select(&[48, 128, 800, usize::MAX][..]),
        byte,
        select(&[1, 1, 2, 4, 8][..]),
    );
    (select(files), prop::collection::vec(edit, 1..4), prop::option::weighted(0.3, any::<Index>()))
        .prop_map(|(mut file, edits, cut)| {
            for (place, within, byte, run) in edits {
                let start = place.index(file.len().min(within));
                file.iter_mut().skip(start).take(run).for_each(|old| *old = byte);
            }
            file.truncate(cut.map_or(usize::MAX, |cut| cut.index(file.len())));
            file
        })
}

fn is_frugal(work: impl FnOnce()) -> bool {
    allocation_counter::measure(work).bytes_max < 8 << 20
}

fn audio_files() -> Vec<Vec<u8>> {
    let tagged = [&b"ID3\x03\0\0\0\0\0\x02xx"[..], &plain_wav()].concat();
    vec![
        plain_wav(),
        tagged,
        rf64(),
        aiff("fl32", 4, &pcm(4, true)),
        au(0),
        sphere("pcm", "01", &pcm(2, false)),
        htk_waveform(),
        wave64(),
        caf(3007),
        plain_wav().repeat(2),
    ]
}

fn feature_files() -> Vec<Vec<u8>> {
    let written =
        Format::ALL.iter().map(|&format| feature_files::written(&[0.25_f32; 26], 13, format));
    written.chain([feature_files::compressed_ark(), feature_files::compressed_htk()]).collect()
}

fn text_files() -> Vec<Vec<u8>> {
    use configurations::*;
    [KALDI, HTK, SPHINX, TOML, "id;path\na;\"b c\"\n", "a a 0.5 1\n", "[ 20 -10 10\n 80 170 0 ]"]
        .into_iter()
        .flat_map(savings)
        .collect()
}

proptest! {
    #![proptest_config(seeded(4000))]

    #[test]
    fn audio_headers(file in damaged(audio_files())) {
        prop_assert!(is_frugal(|| drop(decode(&file))));
        prop_assert!(is_frugal(|| drop(decode_piped(&file, 100))));
    }

    #[test]
    fn compressed_audio(file in damaged(packet_files())) {
        let mut len = 0;
        let read_both_ways = || {
            let Ok(mut reader) = AudioReader::from_reader(&file[..], &ReadOptions::default()) else { return };
            len = reader.read_all::<f32>().map_or(0, |audio| audio.samples.len());
            let _ = reader.select(1500, 1600).and_then(|_| reader.read_all::<f32>());
        };
        prop_assert!(is_frugal(read_both_ways));
        prop_assert!(len < 1 << 20);
    }

    #[test]
    fn features(file in damaged(feature_files())) {
        prop_assert!(is_frugal(|| drop(FeatureFile::parse(&file))));
    }
}

proptest! {
    #![proptest_config(seeded(400))]

    #[test]
    fn lists_and_configurations(file in damaged(text_files())) {
        let folder = tempfile::tempdir().unwrap();
        let (path, script) = (save(&folder, "mfcc.conf", &file), save(&folder, "feats.scp", &file));
        let read_every_way = || {
            let _ = (cepstra_io::read_config(&path, None), cepstra_io::read_list(&path), cepstra_io::read_wav_scp(&path, Some(&path)));
            let _ = (cepstra_io::apply_statistics(&mut Config::default(), &path), cepstra_io::FeatureReader::open(&script).map(Iterator::count));
        };
        prop_assert!(is_frugal(read_every_way));
    }
}
