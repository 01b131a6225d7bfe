//! How a call reports failure.

use std::any::Any;
use std::cell::RefCell;
use std::ffi::{CString, c_char};
use std::panic::{AssertUnwindSafe, catch_unwind};

/// How a call went. Later versions may add kinds of failure.
#[repr(C)]
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default)]
pub enum CepstraStatus {
    /// Success.
    #[default]
    Ok = 0,
    /// A pointer is NULL or misaligned, buffers overlap, or text is not UTF-8.
    BadArgument = 1,
    /// The preset, the configuration or the sample rate cannot be used.
    BadConfig = 2,
    /// A sample is NaN, infinite, or beyond 16 in size.
    BadSample = 3,
    /// The output buffer is too small. Nothing was written to it.
    ShortBuffer = 4,
    /// The system refused memory.
    NoMemory = 5,
    /// A fault of the library's own. Free the object that was in use, and please report it.
    InternalError = 6,
}

pub(crate) type Result<T> = std::result::Result<T, Failure>;

#[derive(Debug, Default)]
pub(crate) struct Failure {
    status: CepstraStatus,
    message: CString,
}

impl Failure {
    pub fn new(status: CepstraStatus, message: impl AsRef<str>) -> Self {
        Self { status, message: c_string(message.as_ref()) }
    }

    fn of_panic(payload: Box<dyn Any + Send>) -> Self {
        let text = payload.downcast_ref::<String>().map(String::as_str);
        let text = text.or(payload.downcast_ref::<&str>().copied()).unwrap_or("no message");
        Self::new(CepstraStatus::InternalError, format!("internal error: {text}"))
    }
}

impl From<cepstra_embed::Error> for Failure {
    fn from(error: cepstra_embed::Error) -> Self {
        match error {
            cepstra_embed::Error::Config(text) => Self::new(CepstraStatus::BadConfig, text),
            cepstra_embed::Error::Sample(text) => Self::new(CepstraStatus::BadSample, text),
            cepstra_embed::Error::Memory(text) => Self::new(CepstraStatus::NoMemory, text),
        }
    }
}

/// A TOML escape can put a zero byte in a message, where it would end the text.
pub(crate) fn c_string(text: &str) -> CString {
    CString::new(text.replace('\0', "\\0")).unwrap_or_default()
}

thread_local! {
    static LAST: RefCell<Failure> = RefCell::default();
}

/// Runs a call's work, and records its failure or its panic.
pub(crate) fn guard<T>(work: impl FnOnce() -> Result<T>) -> std::result::Result<T, CepstraStatus> {
    let outcome = catch_unwind(AssertUnwindSafe(work));
    outcome.unwrap_or_else(|payload| Err(Failure::of_panic(payload))).map_err(|failure| {
        let status = failure.status;
        // While a thread ends there may be nowhere left to keep it.
        let _ = LAST.try_with(|last| last.replace(failure));
        status
    })
}

/// [`guard`] for a call that returns nothing but its status.
pub(crate) fn status_of(work: impl FnOnce() -> Result<()>) -> CepstraStatus {
    guard(work).err().unwrap_or(CepstraStatus::Ok)
}

/// Why this thread's latest failed call failed, in UTF-8; empty if none has. Never NULL.
/// The text lasts until another call fails on this thread.
#[unsafe(no_mangle)]
pub extern "C" fn cepstra_last_error() -> *const c_char {
    LAST.try_with(|last| last.borrow().message.as_ptr()).unwrap_or(c"".as_ptr())
}

/// The status of this thread's latest failed call, for the calls that return none themselves.
#[unsafe(no_mangle)]
pub extern "C" fn cepstra_last_status() -> CepstraStatus {
    LAST.try_with(|last| last.borrow().status).unwrap_or_default()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn last_message() -> String {
        LAST.with(|last| last.borrow().message.to_string_lossy().into_owned())
    }

    // No input is known to cause one, so the C client cannot test this.
    #[test]
    fn a_panic_becomes_a_status_and_a_message() {
        assert_eq!(status_of(|| panic!("index {}", 3 + 4)), CepstraStatus::InternalError);
        assert_eq!(cepstra_last_status(), CepstraStatus::InternalError);
        assert_eq!(last_message(), "internal error: index 7");
    }

    #[test]
    fn each_thread_has_its_own_failure() {
        status_of(|| Err(Failure::new(CepstraStatus::BadConfig, "a\0b")));
        let other = std::thread::spawn(|| (cepstra_last_status(), last_message()));
        assert_eq!(other.join().unwrap(), (CepstraStatus::Ok, String::new()));
        assert_eq!(last_message(), "a\\0b");
    }
}
