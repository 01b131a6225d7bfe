//! Files that may be gzipped.

use std::io::{self, BufReader, Cursor, Read};

use flate2::bufread::MultiGzDecoder;

use crate::bytes::read_up_to;

/// The bytes that any gzip file may unpack to.
const GZIP_ALLOWANCE: u64 = 128 << 20;
/// The further bytes that it may unpack to, for each byte read so far. Manifests need about 50.
const GZIP_RATIO: u64 = 200;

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
        if self.given > GZIP_ALLOWANCE + GZIP_RATIO * taken {
            return Err(io::Error::other(format!(
                "this gzip file swells past the limit of {} MiB plus {GZIP_RATIO} times its size; \
                 if you trust it, unpack it first",
                GZIP_ALLOWANCE >> 20
            )));
        }
        Ok(count)
    }
}
