//! Decoding without the interpreter's lock, in a way that Ctrl-C and a fork can both live with.

use std::sync::atomic::{AtomicUsize, Ordering};
use std::time::{Duration, Instant};

use pyo3::prelude::*;

/// The threads that are within a stretch of decoding. The decoders build their tables at first use,
/// and the child of a fork in that moment would wait for them for ever.
static DECODING: AtomicUsize = AtomicUsize::new(0);

const STRETCH: Duration = Duration::from_millis(100);

/// One thread's part in that count.
struct Counted;

impl Counted {
    /// It needs the lock, so none begins while the thread that holds that forks.
    fn new(_: Python<'_>) -> Self {
        DECODING.fetch_add(1, Ordering::SeqCst);
        Self
    }
}

impl Drop for Counted {
    fn drop(&mut self) {
        DECODING.fetch_sub(1, Ordering::SeqCst);
    }
}

/// Runs `work`, which often asks whether it may go on. It may not once a signal has raised.
pub fn decode<T: Send>(
    py: Python<'_>,
    work: impl FnOnce(&mut dyn FnMut() -> bool) -> T + Send,
) -> PyResult<T> {
    let counted = Counted::new(py);
    py.detach(|| {
        let mut stretch = Ok((counted, Instant::now()));
        let outcome = work(&mut || {
            if let Ok((_, began)) = &stretch
                && began.elapsed() > STRETCH
            {
                // A fork that waits for this stretch holds the lock.
                drop(std::mem::replace(&mut stretch, Err(None)));
                stretch = Python::attach(|py| {
                    py.check_signals().map(|()| (Counted::new(py), Instant::now())).map_err(Some)
                });
            }
            stretch.is_ok()
        });
        stretch.err().flatten().map_or(Ok(outcome), Err)
    })
}

/// Before a fork. A thread that takes longer than this waits for a pipe, and builds no table.
#[pyfunction]
pub fn await_decoders() {
    let began = Instant::now();
    while DECODING.load(Ordering::SeqCst) > 0 && began.elapsed() < 2 * STRETCH {
        std::thread::sleep(Duration::from_micros(200));
    }
}

/// In the child of a fork, which has none of those threads.
#[pyfunction]
pub fn forget_decoders() {
    DECODING.store(0, Ordering::SeqCst);
}
