//! Feature files in every format, the index of an archive, and scripts that point into one.

#![no_main]

use cepstra_fuzz::{save, stays_in_its_folder};
use cepstra_io::{ArchiveIndex, FeatureFile, apply_statistics};

/// A matrix of 2 × 2 floats, at offset 2.
const ARCHIVE: &[u8] = b"a \0BFM \x04\x02\0\0\0\x04\x02\0\0\0aaaabbbbccccdddd";

libfuzzer_sys::fuzz_target!(init: { save("known.ark", ARCHIVE); }, |file: &[u8]| {
    let _ = FeatureFile::parse(file);
    let archive = save("feats.ark", file);
    let _ = apply_statistics(&mut Default::default(), &archive);
    let script = stays_in_its_folder(file).then(|| save("feats.scp", file));
    for index in script.into_iter().chain([archive]).flat_map(ArchiveIndex::open) {
        (0..index.keys().len()).for_each(|position| drop(index.read(position)));
    }
});
