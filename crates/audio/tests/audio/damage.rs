//! Damage within a file becomes silence, and moves nothing after it.

use cepstra_testkit::assert_refused;

use crate::build::*;

#[test]
fn what_follows_a_hole_keeps_its_time() {
    for extension in ["flac", "mp3", "mp2", "m4a"] {
        let mut file = encoded(extension);
        let whole = decode(&file).unwrap().samples;
        let start = file.len() / 2;
        file[start..start + 700].fill(0xA5);
        let audio = decode(&file).unwrap();
        assert_eq!(audio.samples.len(), whole.len(), "{extension}");
        assert!(audio.warnings.concat().contains("became silence"), "{extension}");
        assert!(audio.samples[2000..].windows(500).any(|run| run.iter().all(|&x| x == 0.0)));
        assert_eq!(audio.samples[..2000], whole[..2000], "{extension}");
        assert!(distance(&audio.samples[11_000..], &whole[11_000..]) < 0.2, "{extension}");
    }
}

#[test]
fn a_fragment_that_is_missing_or_unreadable_becomes_silence() {
    let file = encoded("mp4");
    let whole = decode(&file).unwrap().samples;
    let starts: Vec<usize> =
        (0..file.len() - 8).filter(|&at| file[at + 4..].starts_with(b"moof")).collect();
    let missing = [&file[..starts[1]], &file[starts[2]..]].concat();
    let blanked = |at: usize| [&file[..at], &[0; 8], &file[at + 8..]].concat();
    for file in [missing, blanked(starts[1]), blanked(starts[1] + 24)] {
        let audio = decode(&file).unwrap();
        assert_eq!(audio.samples[10_000..], whole[10_000..]);
        assert!(audio.warnings.concat().contains("became silence"));
    }
}

#[test]
fn samples_that_a_header_leaves_out_are_not_taken_for_padding_or_a_chunk() {
    let counted = wav(&fmt(6, 1, 1, false), &[0xD5; 100]);
    for rest in [[vec![0; 2000], pcm(2, false)].concat(), b"UTUW".repeat(500)] {
        assert_refused(decode(&[counted.clone(), rest].concat()), &["bytes follow"]);
    }
    let chunk = chunk("bext", &pcm(2, false), false);
    assert_eq!(decode(&[counted, chunk].concat()).unwrap().warnings, [""; 0]);
}

#[test]
fn a_cut_file_gives_a_warning_or_an_error_and_never_other_samples() {
    for (index, file) in packet_files().iter().enumerate() {
        let whole = decode(file).unwrap().samples;
        for tenths in 1..10 {
            let Ok(part) = decode(&file[..file.len() * tenths / 10 + 1]) else { continue };
            assert!(whole.starts_with(&part.samples), "{index} at {tenths}");
            let is_told = part.warnings.concat().contains("truncated");
            assert!(is_told || part.samples == whole, "{index} at {tenths}");
        }
    }
}
