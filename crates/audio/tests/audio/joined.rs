//! Files that were put end to end.

use cepstra_testkit::assert_refused;

use crate::build::*;

#[test]
fn every_format_joined_to_itself_gives_its_samples_twice() {
    let plain = [plain_wav(), aiff("", 1, &pcm(1, true)), au(2002), wave64(), caf(3007)];
    // These frames have nothing that marks a new file, so the decoder's state runs on.
    let unmarked = [encoded("mp2"), encoded("aac")];
    for (index, file) in plain.into_iter().chain(packet_files()).enumerate() {
        let once = decode(&file).unwrap().samples.repeat(2);
        let twice = decode(&file.repeat(2)).unwrap();
        assert_eq!(twice.warnings, [""; 0], "{index}");
        let bound = if unmarked.contains(&file) { LOSSY } else { 0.0 };
        assert!(distance(&twice.samples, &once) <= bound, "{index}");
    }
}

#[test]
fn a_part_at_another_rate_is_resampled_to_the_first_with_a_note() {
    let audio = decode(&[encoded("mp3"), stored("stereo-44100.mp3")].concat()).unwrap();
    assert_eq!((audio.sample_rate, audio.warnings), (16_000, vec![]));
    assert!(audio.samples.len().abs_diff(2 * 12_345) <= 1);
    // ffmpeg's mono lost 3 dB on its way to two channels.
    let second: Vec<f64> =
        audio.samples[12_345..][..12_000].iter().map(|x| x * 2_f64.sqrt()).collect();
    assert!(distance(&second, &sentence(12_000)) < LOSSY);
    let notes = audio.notes.concat();
    assert!(notes.contains("44100 Hz") && notes.contains("from 1 to 2"), "{notes}");
}

#[test]
fn padding_or_an_unknown_tag_between_files_hides_neither() {
    for between in [&[0; 4][..], &[0; 2048], b"LYRICSBEGINwords000016LYRICS200"] {
        for file in [encoded("mp3"), encoded("flac"), encoded("m4a"), stored("second-track.mka")] {
            let audio = decode(&[&file, between, &file].concat()).unwrap();
            assert!(audio.samples == decode(&file).unwrap().samples.repeat(2), "{}", file.len());
            assert_eq!(audio.warnings, [""; 0]);
        }
    }
}

#[test]
fn clips_that_were_spliced_into_one_m4a_keep_their_end() {
    // ffprobe lists 16 packets from time 0, of which the last has 112 samples of the clip.
    assert_eq!(decode(&stored("spliced.m4a")).unwrap().samples.len(), 15 * 1024 + 112);
}

#[test]
fn a_jump_in_the_timestamps_becomes_silence() {
    let audio = decode(&stored("late-half.webm")).unwrap();
    // WebM's clock counts milliseconds.
    assert!(audio.samples.len().abs_diff(12_345 + 16_000) <= 16 && audio.warnings.is_empty());
    assert_eq!(audio.samples[8000..21_000], [0.0; 13_000]);
    let end = &audio.samples[audio.samples.len() - 4000..];
    assert!(distance(end, &sentence(12_345)[8345..]) < LOSSY);
    assert!(audio.notes.concat().contains("silence"));
}

#[test]
fn a_later_part_that_cannot_be_read_fails_the_file() {
    let file = [plain_wav(), wav(&fmt(0x31, 1, 1, false), &[0; 65])].concat();
    assert_refused(decode(&file), &["GSM", "split"]);
}
