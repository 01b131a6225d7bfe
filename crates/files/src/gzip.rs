//! Files that may be gzipped.

use std::io::{self, BufReader, Cursor, Read};

use flate2::bufread::MultiGzDecoder;

use crate::bytes::read_up_to;
use crate::swelling;

/// The content of `file`, unpacked if it starts as gzip does.
pub fn unpacked(mut file: impl Read + Send + 'static) -> io::Result<Box<dyn Read + Send>> {
    let start = read_up_to(&mut file, 3)?;
    let is_gzip = start == b"\x1f\x8b\x08";
    // The limit counts down, which tells how much was read.
    let file = BufReader::with_capacity(1 << 16, Cursor::new(start).chain(file).take(u64::MAX));
    Ok(match is_gzip {
        true => Box::new(Unpacking { decoder: MultiGzDecoder::new(file), given: 0 }),
        false => Box::new(file),
    })
}

struct Unpacking<R> {
    decoder: MultiGzDecoder<BufReader<io::Take<R>>>,
    given: u64,
}

impl<R: Read> Read for Unpacking<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.decoder.read(buffer).map_err(|error| match error.kind() {
            io::ErrorKind::UnexpectedEof | io::ErrorKind::InvalidInput => {
                io::Error::other(format!("the gzip file is damaged or cut short: {error}"))
            }
            _ => error,
        })?;
        self.given += count as u64;
        let taken = u64::MAX - self.decoder.get_ref().get_ref().limit();
        swelling::check("gzip", taken, self.given)?;
        Ok(count)
    }
}
