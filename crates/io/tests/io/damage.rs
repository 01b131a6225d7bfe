//! Damage within a file becomes silence, and moves nothing after it.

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
