//! A file's bytes by their position, without a copy or a system call for each request.

use std::io::{self, Read, Seek, SeekFrom};

use memchr::memmem::Finder;

pub(crate) trait Medium: Read + Seek {}

impl<M: Read + Seek> Medium for M {}

/// The bytes of any medium, from a movable origin to the end.
pub(crate) type Region<'a> = Buffered<dyn Medium + 'a>;

pub(crate) struct Buffered<M: ?Sized> {
    origin: u64,
    end: u64,
    /// The latest first. MP4 reads from three tables and the audio in turn.
    windows: [Window; 4],
    /// Where the medium is known to be, so that reading on needs no seek.
    medium_position: Option<u64>,
    medium: M,
}

#[derive(Default)]
struct Window {
    start: u64,
    len: usize,
    bytes: Vec<u8>,
}

impl Window {
    fn holds(&self, start: u64, len: usize) -> bool {
        start >= self.start && start + len as u64 <= self.start + self.len as u64
    }
}

impl<M: Medium> Buffered<M> {
    pub fn new(mut medium: M) -> io::Result<Self> {
        let end = medium.seek(SeekFrom::End(0))?;
        Ok(Self { origin: 0, end, windows: Default::default(), medium_position: None, medium })
    }
}

impl<M: Medium + ?Sized> Buffered<M> {
    /// The position in the medium that counts as 0.
    pub fn origin(&self) -> u64 {
        self.origin
    }

    pub fn set_origin(&mut self, origin: u64) {
        self.origin = origin.min(self.end);
    }

    /// Moves the origin forward.
    pub fn skip(&mut self, len: u64) {
        self.set_origin(self.origin.saturating_add(len));
    }

    pub fn len(&self) -> u64 {
        self.end - self.origin
    }

    /// Up to `len` bytes from `start`. Memory grows with what is really there, not with `len`.
    pub fn bytes(&mut self, start: u64, len: usize) -> io::Result<&[u8]> {
        let start = self.origin.saturating_add(start).min(self.end);
        let len = (self.end - start).min(len as u64) as usize;
        if len == 0 {
            return Ok(&[]);
        }
        if !self.windows[0].holds(start, len) {
            self.fetch(start, len)?;
        }
        let window = &self.windows[0];
        Ok(&window.bytes[(start - window.start) as usize..][..len])
    }

    /// The first position of `needle` from `start` on.
    pub fn find(&mut self, mut start: u64, needle: &[u8]) -> io::Result<Option<u64>> {
        const STEP: usize = 1 << 14;
        let finder = Finder::new(needle);
        while start < self.len() {
            if let Some(at) = finder.find(self.bytes(start, STEP + needle.len())?) {
                return Ok(Some(start + at as u64));
            }
            start += STEP as u64;
        }
        Ok(None)
    }

    /// The first position from `start` on that has no zero, or the end.
    pub fn zeros_end(&mut self, mut start: u64) -> io::Result<u64> {
        loop {
            let zeros = self.bytes(start, 1 << 12)?.iter().take_while(|&&byte| byte == 0).count();
            if zeros == 0 {
                return Ok(start);
            }
            start += zeros as u64;
        }
    }

    /// A reader of everything from the origin on.
    pub fn reader(&mut self) -> io::Result<&mut M> {
        self.medium_position = None;
        self.medium.seek(SeekFrom::Start(self.origin))?;
        Ok(&mut self.medium)
    }

    /// Makes the first window hold these bytes.
    fn fetch(&mut self, start: u64, len: usize) -> io::Result<()> {
        const READ_AHEAD: usize = 48 << 10;
        let holding = |len| self.windows.iter().position(|window| window.holds(start, len));
        let chosen = holding(len).or_else(|| holding(0)).unwrap_or(self.windows.len() - 1);
        self.windows[..=chosen].rotate_right(1);
        let window = &mut self.windows[0];
        if window.holds(start, len) {
            return Ok(());
        }

        let passed =
            if window.holds(start, 0) { (start - window.start) as usize } else { window.len };
        window.bytes.copy_within(passed..window.len, 0);
        window.start = start;
        window.len -= passed;
        let wanted = (self.end - start).min((len + READ_AHEAD) as u64) as usize;
        if window.bytes.len() < wanted {
            window.bytes.resize(wanted, 0);
        }
        let missing = start + window.len as u64;
        if self.medium_position.take() != Some(missing) {
            self.medium.seek(SeekFrom::Start(missing))?;
        }
        self.medium.read_exact(&mut window.bytes[window.len..wanted])?;
        window.len = wanted;
        self.medium_position = Some(start + wanted as u64);
        Ok(())
    }
}
