//! Every container and the remaining codecs: read whole, then in two parts, then through a pipe.

#![no_main]

use std::io::Cursor;

use cepstra_fuzz::{allow_caught_panics, drain, with_sound_pages};
use cepstra_io::{AudioReader, RawFormat, ReadOptions};
use crc::{CRC_16_UMTS, Crc};

libfuzzer_sys::fuzz_target!(init: allow_caught_panics(), |file: &[u8]| {
    let mut file = with_sound_pages(file);
    mend_last_flac_frame(&mut file);
    let mut options = ReadOptions::default();
    // A bare shorten file does not say its rate.
    if file.starts_with(b"ajkg") {
        options.raw = RawFormat::new(16_000, 1, "s16le").ok();
    }

    let open = || AudioReader::from_seekable(Cursor::new(&file), &options);
    if let Ok(mut reader) = open() {
        drain(&mut reader);
    }
    if let Ok(mut reader) = open()
        && let Ok(len) = reader.select(0, 0)
    {
        // Forwards, and then back.
        for start in [len - len / 4, len / 4] {
            if reader.select(start, start.saturating_add(100)).is_ok() {
                drain(&mut reader);
            }
        }
    }
    // Only WAV has a reader of its own for pipes.
    if matches!(file.get(8..12), Some(b"WAVE"))
        && let Ok(mut reader) = AudioReader::from_pipe(Cursor::new(file), &options)
    {
        drain(&mut reader);
    }
});

/// A sound frame's checksum is 0, so one sum from the first frame on serves the last.
fn mend_last_flac_frame(file: &mut [u8]) {
    static FRAME_CRC: Crc<u16> = Crc::<u16>::new(&CRC_16_UMTS);
    if file.starts_with(b"fLaC")
        && let Some(start) = file.windows(2).position(|pair| matches!(pair, [0xFF, 0xF8 | 0xF9]))
        && let Some((frames, checksum)) = file[start..].split_last_chunk_mut()
    {
        *checksum = FRAME_CRC.checksum(frames).to_be_bytes();
    }
}
