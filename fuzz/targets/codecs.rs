//! MP3, MP2, AAC, Opus and Vorbis, whose decoders are not ours. All its time goes to decoding.

#![no_main]

use std::io::Cursor;

use cepstra_fuzz::{allow_caught_panics, drain, with_sound_pages};
use cepstra_io::{AudioReader, ReadOptions};

libfuzzer_sys::fuzz_target!(init: allow_caught_panics(), |file: &[u8]| {
    let file = Cursor::new(with_sound_pages(file));
    if let Ok(mut reader) = AudioReader::from_seekable(file, &ReadOptions::default()) {
        drain(&mut reader);
    }
});
