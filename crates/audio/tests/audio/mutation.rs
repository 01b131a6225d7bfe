//! Damaged input must give a result or an error: no panic, and no allocation on a header's word.

use cepstra_audio::{AudioReader, ReadOptions};
use cepstra_testkit::files::damaged;
use cepstra_testkit::seeded;
use proptest::prelude::*;

use crate::build::*;
use crate::pipes::decode_piped;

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
}
