//! Input that cannot seek, and that comes in pieces.

use std::io::{self, Cursor, Read};
use std::sync::mpsc::{Receiver, channel};

use cepstra_audio::{Audio, AudioReader, RawFormat, ReadOptions, Result};

use crate::build::*;

/// Gives one piece at each read. To ask for one that has not come is an error, not a wait.
struct Pieces {
    coming: Receiver<Vec<u8>>,
    current: Cursor<Vec<u8>>,
}

impl Read for Pieces {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        if self.current.position() == self.current.get_ref().len() as u64 {
            self.current = Cursor::new(self.coming.try_recv().map_err(io::Error::other)?);
        }
        self.current.read(buffer)
    }
}

pub fn decode_piped(file: &[u8], piece_len: usize) -> Result<Audio<f64>> {
    let (sender, coming) = channel();
    file.chunks(piece_len).chain([&[][..]]).for_each(|piece| sender.send(piece.into()).unwrap());
    let pieces = Pieces { coming, current: Cursor::default() };
    AudioReader::from_pipe(pieces, &ReadOptions::default())?.read_all()
}

fn open_ended_wav() -> Vec<u8> {
    let mut file = plain_wav();
    file[40..44].fill(0xFF);
    file
}

#[test]
fn samples_come_without_waiting_for_later_ones() {
    let mut raw = ReadOptions::default();
    raw.raw = Some(RawFormat::new(16_000, 1, "s16le").unwrap());
    for (header, options) in [(&open_ended_wav()[..44], ReadOptions::default()), (&[], raw)] {
        let (sender, coming) = channel();
        let data = pcm(2, false);
        sender.send([header, &data[..201]].concat()).unwrap();
        let pieces = Pieces { coming, current: Cursor::default() };
        let mut reader = AudioReader::from_pipe(pieces, &options).unwrap();
        let mut piece = Vec::<f64>::new();
        assert!(reader.is_live() && reader.read(&mut piece).unwrap());
        assert_eq!(piece, samples()[..100]);
        sender.send(data[201..400].into()).unwrap();
        assert!(reader.read(&mut piece).unwrap());
        assert_eq!(piece, samples()[100..200]);
    }
}

#[test]
fn a_pipe_gives_what_the_file_does_however_it_is_cut() {
    let list = chunk("LIST", &[b'x'; 77], false);
    let tag = format!("{:\0<128}", "TAGtitle").into_bytes();
    for file in [
        plain_wav(),
        plain_wav()[..645].into(),
        plain_wav().repeat(3),
        open_ended_wav().repeat(2),
        [open_ended_wav(), list.clone(), tag].concat(),
        [plain_wav(), list, plain_wav()].concat(),
        rf64(),
        mp3_in_wav(),
        encoded("m4a"),
    ] {
        for piece_len in [1, 7, 64, 100_000] {
            assert!(
                decode_piped(&file, piece_len).unwrap() == decode(&file).unwrap(),
                "{} {piece_len}",
                file.len()
            );
        }
    }
}
