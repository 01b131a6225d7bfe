//! Generic code that is compiled once.

/// Declares `fn name<T: Sample>(arguments…)`, which calls a generic function that is compiled only
/// in the declaring crate, for both precisions.
///
/// Generic code is otherwise compiled again, with all that it calls, in every crate that uses it.
#[macro_export]
macro_rules! compiled_once {
    ($vis:vis fn $name:ident = $generic:path, ($($arg:ident: $ty:ty),* $(,)?) $(-> $ret:ty)?) => {
        #[inline]
        $vis fn $name<T: $crate::Sample>($($arg: $ty),*) $(-> $ret)? {
            // There the caller's crate is optimised for size, and only one precision is used.
            if cfg!(target_arch = "wasm32") {
                return $generic($($arg),*);
            }
            let single = $crate::compiled_once!(@for f32 $generic, ($($arg: $ty),*) $($ret)?);
            let double = $crate::compiled_once!(@for f64 $generic, ($($arg: $ty),*) $($ret)?);
            let run: fn($($ty),*) $(-> $ret)? = $crate::simd::dispatch::pick(&single, &double);
            run($($arg),*)
        }
    };
    (@for $sample:ident $generic:path, ($($arg:ident: $ty:ty),*) $($ret:ty)?) => {{
        type T = $sample;
        #[inline(never)]
        fn run($($arg: $ty),*) $(-> $ret)? {
            $generic($($arg),*)
        }
        run as fn($($ty),*) $(-> $ret)?
    }};
}
