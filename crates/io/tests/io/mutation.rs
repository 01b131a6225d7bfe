//! Damaged input must give a result or an error: no panic, and no allocation on a header's word.

use cepstra_features::Config;
use cepstra_io::{FeatureFile, Format};
use cepstra_testkit::files::{damaged, save, savings};
use cepstra_testkit::seeded;
use proptest::prelude::*;

use crate::{configurations, feature_files};

fn is_frugal(work: impl FnOnce()) -> bool {
    allocation_counter::measure(work).bytes_max < 8 << 20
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
            let _ = (cepstra_io::read_config(&path, None), cepstra_io::read_manifest(&path, &Default::default()), cepstra_io::read_kaldi_script(&path, Some(&path), &Default::default()));
            let _ = (cepstra_io::apply_statistics(&mut Config::default(), &path), cepstra_io::FeatureReader::open(&script).map(Iterator::count));
        };
        prop_assert!(is_frugal(read_every_way));
    }
}
