/// Writes a line to standard error, with its options as flags. Unlike `eprintln!`, it goes on if
/// that is closed or full.
macro_rules! say {
    ($($message:tt)+) => {{
        // In one piece, so that shards that share a log do not mix their lines.
        let line = $crate::flags::as_flags(&format!($($message)+)) + "\n";
        let _ = std::io::Write::write_all(&mut std::io::stderr(), line.as_bytes());
    }};
}

pub(crate) use say;
