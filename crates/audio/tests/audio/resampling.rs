use cepstra_audio::{AudioReader, RawFormat, ReadOptions};
use cepstra_testkit::assert_close;
use cepstra_testkit::signals::tone;

fn resampled(signal: &[f64], from: u32, to: u32) -> Vec<f64> {
    let mut options = ReadOptions::default();
    options.raw = Some(RawFormat::new(from, 1, "f64le").unwrap());
    let bytes: Vec<u8> = signal.iter().flat_map(|x| x.to_le_bytes()).collect();
    let mut reader = AudioReader::from_reader(&bytes[..], &options).unwrap();
    reader.resample(to).unwrap();
    let in_pieces = reader.read_all().unwrap().samples;
    assert_eq!(in_pieces, cepstra_audio::resample(signal, from, to).unwrap());
    in_pieces
}

#[test]
fn a_tone_keeps_its_level_and_phase_to_the_end() {
    for (from, to) in
        [(44_100, 16_000), (8000, 16_000), (48_000, 8000), (16_000, 22_050), (11_025, 16_000)]
    {
        let ours = resampled(&tone(from as usize, 3700.0, from.into()), from, to);
        let (expected, inner) = (tone(to as usize, 3700.0, to.into()), 1100..to as usize - 1100);
        assert_eq!(ours.len(), expected.len());
        assert_close(&ours[inner.clone()], &expected[inner], 1, 1e-6);
        assert!(ours[ours.len() - 20..].iter().any(|x| x.abs() > 0.8), "the tail is missing");
    }
}

#[test]
fn what_lies_above_the_new_nyquist_is_removed() {
    assert_close(
        &resampled(&tone(44_100, 8100.0, 44_100.0), 44_100, 16_000)[1000..15_000],
        &[0.0; 14_000],
        1,
        1e-6,
    );
}

#[test]
fn the_length_is_exact() {
    for (len, expected) in [(0, 0), (1, 1), (441, 160), (442, 161), (3528, 1280), (10_001, 3629)] {
        assert_eq!(resampled(&vec![0.5; len], 44_100, 16_000).len(), expected);
    }
}
