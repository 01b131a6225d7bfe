//! Each codec and container against the samples that it was made from.

use cepstra_audio::{AudioReader, Channel, ReadOptions};
use cepstra_testkit::assert_refused;
use crc::{CRC_8_SMBUS, CRC_16_UMTS, Crc};

use crate::build::*;

#[test]
fn files_that_record_their_length_give_the_originals_samples_in_place() {
    for (file, len, bound) in [
        (encoded("opus"), 12_345, LOSSY),
        (encoded("webm"), 12_345, LOSSY),
        (mp3_in_wav(), 12_345, LOSSY),
        (stored("short.caf"), 2000, 0.0),
        (stored("short.mov"), 2000, 0.0),
        (stored("short.oga"), 2000, 0.0),
    ] {
        let audio = decode(&file).unwrap();
        assert_eq!((audio.sample_rate, audio.warnings, audio.notes), (16_000, vec![], vec![]));
        assert!(distance(&audio.samples, &sentence(len)) <= bound);
    }
}

#[test]
fn the_others_keep_their_encoders_delay() {
    for (file, delay, len) in [
        (encoded("mp2"), 481, 12_000),
        (encoded("aac"), 1024, 12_345),
        (encoded("mp4"), 1024, 12_345),
        (stored("short.wav"), 0, 2000),
    ] {
        let audio = decode(&file).unwrap();
        assert_eq!(audio.warnings, [""; 0]);
        assert!(distance(&audio.samples[delay..][..len], &sentence(len)) < LOSSY, "{delay}");
    }
}

#[test]
fn surround_channels_come_in_wavs_order() {
    for name in ["surround.ogg", "surround.m4a", "surround.opus"] {
        for channel in [0, 1, 2, 4, 5] {
            let mut options = ReadOptions::default();
            options.channel = Channel::Index(channel);
            let mut reader = AudioReader::from_reader(&stored(name)[..], &options).unwrap();
            let late = [vec![0.0; 100 * channel], sentence(6000 - 100 * channel)].concat();
            let error = distance(&reader.read_all().unwrap().samples, &late);
            assert!(error < LOSSY, "{name}, channel {channel}: {error}");
        }
    }
}

/// Encoders no longer write these. The reference decoder reads this file to the same samples.
#[test]
fn flac_residuals_may_be_plain_numbers() {
    let info = fields(
        &[(16, 2), (16, 2), (0, 6), (16_000 << 12 | 15 << 4, 4), (16, 4), (0, 8), (0, 8)],
        true,
    );
    let mut frame = vec![0xFF, 0xF8, 0x60, 0x08, 0, 15];
    frame.push(Crc::<u8>::new(&CRC_8_SMBUS).checksum(&frame));
    // First differences from 100, in two partitions: seven of 4 bits, then eight of no bits.
    let bits = "00010010 0000000001100100 00 0001 1111 00100 0001 0010 0111 1000 1111 0000 0011 1111 00000 0000";
    frame.extend(packed(&bits.replace(' ', "")));
    frame.extend(Crc::<u16>::new(&CRC_16_UMTS).checksum(&frame).to_be_bytes());
    let audio = decode(&[b"fLaC\x80\0\0\x22", &info[..], &frame].concat()).unwrap();
    let values: Vec<f64> = audio.samples.iter().map(|x| x * 32768.0).collect();
    assert_eq!(
        values,
        [&[100.0, 101.0, 103.0, 110.0, 102.0, 101.0, 101.0][..], &[104.0; 9]].concat()
    );
}

#[test]
fn the_default_track_is_read_with_a_note() {
    let audio = decode(&stored("second-track.mka")).unwrap();
    assert_eq!((audio.samples, audio.warnings), (sentence(2000), vec![]));
    assert!(audio.notes.concat().contains("number 2"));
}

#[test]
fn a_foreign_codec_in_a_known_container_is_named() {
    let with = |mut file: Vec<u8>, old: &[u8], new: &[u8]| {
        let at = file.windows(old.len()).rposition(|window| window == old).unwrap();
        file[at..at + new.len()].copy_from_slice(new);
        decode(&file)
    };
    assert_refused(with(encoded("m4a"), b"mp4a", b"samr"), &["AMR", "ffmpeg -i"]);
    assert_refused(with(encoded("webm"), b"A_OPUS", b"A_EAC3"), &["E-AC-3"]);
    assert_refused(with(caf(3007), b"lpcm", b"ilbc"), &["iLBC in CAF"]);
    assert_refused(decode(b"RIFF\0\0\0\0AVI auds strf\0\0\0\0\0\x20"), &["AC-3 in AVI"]);
}
