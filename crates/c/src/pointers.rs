//! C's pointers as references. What can be checked is checked; the header asks the caller for the rest.

use std::ffi::{CStr, c_char};
use std::mem::MaybeUninit;

use crate::status::{CepstraStatus, Failure, Result, guard};

fn refuse<T>(message: String) -> Result<T> {
    Err(Failure::new(CepstraStatus::BadArgument, message))
}

fn check<T>(name: &str, pointer: *const T, count: usize) -> Result<()> {
    if pointer.is_null() {
        return refuse(format!("`{name}` is NULL"));
    }
    if !pointer.is_aligned() {
        return refuse(format!("`{name}` is not aligned to {} bytes", align_of::<T>()));
    }
    if count > isize::MAX as usize / size_of::<T>() {
        return refuse(format!("`{name}` cannot have {count} elements; is the number negative?"));
    }
    Ok(())
}

/// # Safety
///
/// `pointer` is null, or points to a `T` that nothing changes during the call.
pub(crate) unsafe fn shared<'a, T>(name: &str, pointer: *const T) -> Result<&'a T> {
    check(name, pointer, 1)?;
    // SAFETY: it is aligned and not null, and the caller vouches for the rest.
    Ok(unsafe { &*pointer })
}

/// # Safety
///
/// `pointer` is null, or points to a `T` that nothing else uses during the call.
pub(crate) unsafe fn exclusive<'a, T>(name: &str, pointer: *mut T) -> Result<&'a mut T> {
    check(name, pointer, 1)?;
    // SAFETY: it is aligned and not null, and the caller vouches for the rest.
    Ok(unsafe { &mut *pointer })
}

/// # Safety
///
/// `pointer` is null, or points to `count` values that nothing changes during the call.
pub(crate) unsafe fn input<'a, T>(name: &str, pointer: *const T, count: usize) -> Result<&'a [T]> {
    if count == 0 {
        return Ok(&[]);
    }
    check(name, pointer, count)?;
    // SAFETY: it is aligned, not null and of a possible size, and the caller vouches for the rest.
    Ok(unsafe { std::slice::from_raw_parts(pointer, count) })
}

/// # Safety
///
/// `pointer` is null, or points to room for `count` values that nothing else uses during the call.
pub(crate) unsafe fn output<'a, T>(
    name: &str,
    pointer: *mut T,
    count: usize,
) -> Result<&'a mut [MaybeUninit<T>]> {
    if count == 0 {
        return Ok(&mut []);
    }
    check(name, pointer, count)?;
    // SAFETY: as for `input`. `MaybeUninit` lets the room be fresh from `malloc`.
    Ok(unsafe { std::slice::from_raw_parts_mut(pointer.cast(), count) })
}

/// Frames are written while samples are still to be read, so the two may not share memory.
pub(crate) fn check_apart<T>(samples: &[T], out: *const f32, values: usize) -> Result<()> {
    let read = samples.as_ptr_range();
    let start = out.addr().max(read.start.addr());
    let end = out.addr().saturating_add(values.saturating_mul(size_of::<f32>()));
    if start < end.min(read.end.addr()) {
        return refuse("`out` overlaps `samples`".into());
    }
    Ok(())
}

/// # Safety
///
/// `pointer` is null, or points to text that ends in a zero byte.
pub(crate) unsafe fn text<'a>(name: &str, pointer: *const c_char) -> Result<&'a str> {
    check(name, pointer, 1)?;
    // SAFETY: it is not null, and the caller vouches for the zero byte.
    let bytes = unsafe { CStr::from_ptr(pointer) };
    bytes
        .to_str()
        .or_else(|error| refuse(format!("`{name}` is not UTF-8, at byte {}", error.valid_up_to())))
}

/// A new object that C owns, or null if `make` fails.
pub(crate) fn boxed<T>(make: impl FnOnce() -> Result<T>) -> *mut T {
    guard(make).map_or(std::ptr::null_mut(), |object| Box::into_raw(Box::new(object)))
}

/// # Safety
///
/// `pointer` is null, or came from [`boxed`] and is not used again.
pub(crate) unsafe fn free<T>(pointer: *mut T) {
    if !pointer.is_null() {
        // SAFETY: it came from `Box::into_raw`, and is given up here.
        drop(unsafe { Box::from_raw(pointer) });
    }
}
