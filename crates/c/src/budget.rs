//! A limit on the memory of a configuration's analyses together.
//!
//! The engine bounds each analysis, at some hundreds of megabytes, but not their sum. Running out
//! would end the caller's program. So the allocator counts, and each analysis is weighed alone first.

use std::alloc::{GlobalAlloc, Layout, System};
use std::cell::Cell;

use cepstra_features::Config;
use cepstra_features::rates::build_near;

use crate::status::{CepstraStatus, Failure, Result};

const MOST_BYTES: usize = 1 << 30;

/// Refuses a configuration whose joined analyses would take too much memory at `rate`.
pub(crate) fn check(config: &Config, rate: u32) -> Result<()> {
    let mut total = 0;
    let mut waiting: Vec<&Config> = config.join.iter().collect();
    while let Some(analysis) = waiting.pop() {
        waiting.extend(&analysis.join);
        total += weight(analysis, rate);
        if total > MOST_BYTES {
            return Err(Failure::new(
                CepstraStatus::BadConfig,
                "the configuration is too large: its joined analyses need more than 1 GiB of memory",
            ));
        }
    }
    Ok(())
}

/// An analysis that cannot be built weighs nothing. Building the whole then reports it.
fn weight(analysis: &Config, rate: u32) -> usize {
    let mut alone = analysis.clone();
    alone.join.clear();
    let built = build_near::<f32>(&alone, rate);
    let before = FREED.get();
    drop(built);
    FREED.get().wrapping_sub(before)
}

thread_local! {
    /// The bytes that this thread has given back. It has no destructor, so an allocator may use it.
    static FREED: Cell<usize> = const { Cell::new(0) };
}

struct Counting;

#[global_allocator]
static ALLOCATOR: Counting = Counting;

// SAFETY: every call goes to the system's allocator unchanged.
unsafe impl GlobalAlloc for Counting {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        // SAFETY: the caller keeps this trait's contract, which is the same for `System`.
        unsafe { System.alloc(layout) }
    }

    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        // SAFETY: as above.
        unsafe { System.alloc_zeroed(layout) }
    }

    unsafe fn realloc(&self, pointer: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        // SAFETY: as above; the block came from `System`.
        unsafe { System.realloc(pointer, layout, size) }
    }

    unsafe fn dealloc(&self, pointer: *mut u8, layout: Layout) {
        FREED.set(FREED.get().wrapping_add(layout.size()));
        // SAFETY: as above; the block came from `System`.
        unsafe { System.dealloc(pointer, layout) }
    }
}
