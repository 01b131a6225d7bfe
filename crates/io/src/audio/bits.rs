//! Fields that are not whole bytes, with the most significant bit first.

/// Every read gives None once it passes the end.
pub(super) struct Bits<'a> {
    bytes: &'a [u8],
    /// The number of bits read so far.
    pub position: usize,
}

impl<'a> Bits<'a> {
    pub fn new(bytes: &'a [u8]) -> Self {
        Self { bytes, position: 0 }
    }

    /// The number in the next `count` bits, at most 32.
    pub fn take(&mut self, count: u32) -> Option<u32> {
        let value = (self.ahead() >> 32 >> (32 - count)) as u32;
        self.skip(count as usize).map(|()| value)
    }

    pub fn flag(&mut self) -> Option<bool> {
        self.take(1).map(|bit| bit == 1)
    }

    pub fn skip(&mut self, count: usize) -> Option<()> {
        self.position += count;
        (self.position <= 8 * self.bytes.len()).then_some(())
    }

    /// The number of zeros before the next one, which is read too.
    pub fn unary(&mut self) -> Option<u32> {
        let mut count = 0;
        loop {
            let zeros = self.ahead().leading_zeros();
            if zeros < 56 {
                return self.skip(zeros as usize + 1).map(|()| count + zeros);
            }
            self.skip(56)?;
            count += 56;
        }
    }

    /// At least the next 57 bits, at the top of a word. Those past the end are zero.
    fn ahead(&self) -> u64 {
        let rest = self.bytes.get(self.position / 8..).unwrap_or_default();
        let word = rest
            .first_chunk()
            .copied()
            .unwrap_or_else(|| std::array::from_fn(|index| rest.get(index).copied().unwrap_or(0)));
        u64::from_be_bytes(word) << (self.position % 8)
    }
}
