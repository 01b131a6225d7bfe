//! The limit on what a packed file may unpack to.

/// The bytes that any file may unpack to.
const ALLOWANCE: u64 = 128 << 20;
/// The further bytes that it may unpack to, for each of its own. Manifests need about 50.
pub const RATIO: u64 = 200;

/// Refuses `unpacked` bytes from `packed` ones if they are too many. `kind` names the format.
pub fn check(kind: &str, packed: u64, unpacked: u64) -> std::io::Result<()> {
    if unpacked <= ALLOWANCE.saturating_add(RATIO.saturating_mul(packed)) {
        return Ok(());
    }
    Err(std::io::Error::other(format!(
        "this {kind} file swells past the limit of {} MiB plus {RATIO} times its size; if you \
         trust it, unpack it first",
        ALLOWANCE >> 20
    )))
}
