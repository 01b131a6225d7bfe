//! Fields that are not whole bytes, with the most significant bit first.

/// Every read gives None once it passes the end.
pub(crate) struct Bits<'a> {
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

    /// The number in two's complement in the next `count` bits, at most 57.
    pub fn signed(&mut self, count: u32) -> Option<i64> {
        let value = (self.ahead() as i64).checked_shr(64 - count).unwrap_or(0);
        self.skip(count as usize).map(|()| value)
    }

    /// The Rice codes from here on, which have `width` low bits, at most 31.
    pub fn rice_codes(&self, width: u32) -> RiceCodes<'a> {
        let count = 56 - (self.position % 8) as u32;
        RiceCodes {
            bytes: self.bytes,
            next: self.position / 8 + 7,
            word: self.ahead(),
            count,
            width,
        }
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
        word_at(self.bytes, self.position / 8) << (self.position % 8)
    }
}

/// Reads Rice codes of signed numbers from a word that it keeps in a register.
pub(crate) struct RiceCodes<'a> {
    bytes: &'a [u8],
    /// The first byte that is not yet counted in `count`.
    next: usize,
    /// Its top `count` bits are unread.
    word: u64,
    count: u32,
    /// The bits after the unary part.
    width: u32,
}

impl RiceCodes<'_> {
    #[inline(always)]
    pub fn next(&mut self) -> Option<i64> {
        // Every time, since a branch on the count could not be foreseen.
        self.refill();
        let mut passed = 0;
        // The last bit is never an unread one. Set, it spares a test for 0.
        let mut zeros = (self.word | 1).leading_zeros();
        while zeros + self.width >= self.count {
            let sure_zeros = zeros.min(self.count);
            passed = sure_zeros.wrapping_add(passed);
            self.drop(sure_zeros);
            std::hint::cold_path();
            self.refill();
            if self.next > self.bytes.len() + 8 {
                return None;
            }
            zeros = (self.word | 1).leading_zeros();
        }
        // The one that ends the unary part comes with the low bits, and is taken off again.
        let low = (self.word << zeros >> (63 - self.width)) as u32;
        let code = (zeros.wrapping_add(passed).wrapping_sub(1) << self.width).wrapping_add(low);
        self.drop(zeros + 1 + self.width);
        Some(i64::from(code >> 1) ^ -i64::from(code & 1))
    }

    /// Moves `bits` past the codes that were read.
    pub fn finish(self, bits: &mut Bits) -> Option<()> {
        bits.position = 8 * self.next - self.count as usize;
        bits.skip(0)
    }

    #[inline(always)]
    fn drop(&mut self, count: u32) {
        self.word <<= count;
        self.count -= count;
    }

    /// Brings the count to 56 or more.
    #[inline(always)]
    fn refill(&mut self) {
        self.word |= word_at(self.bytes, self.next) >> self.count;
        self.next += (63 - self.count as usize) / 8;
        self.count |= 56;
    }
}

/// The eight bytes from `start`. Those past the end are zero.
#[inline(always)]
fn word_at(bytes: &[u8], start: usize) -> u64 {
    #[cold]
    fn padded(bytes: &[u8], start: usize) -> u64 {
        u64::from_be_bytes(std::array::from_fn(|n| bytes.get(start + n).copied().unwrap_or(0)))
    }
    match bytes.get(start..start + 8).and_then(<[u8]>::first_chunk) {
        Some(&word) => u64::from_be_bytes(word),
        None => padded(bytes, start),
    }
}
