//! The names of a frame's values. They are spelt out only when asked for, as there may be thousands.

use std::collections::HashSet;

#[derive(Debug, Clone)]
pub(crate) enum Columns {
    Named(Vec<&'static str>),
    /// This many, numbered from 0 after a prefix.
    Numbered(&'static str, usize),
    /// The number n of each cₙ.
    Cepstra(Vec<usize>),
    Both(Box<[Self; 2]>),
    /// A front-end's, and then those of its joined analysis with this number.
    Joined(Box<[Self; 2]>, usize),
    AllButFirst(Box<Self>),
    /// With this many orders of deltas.
    Deltas(Box<Self>, usize),
    /// With this many frames before and after.
    Spliced(Box<Self>, usize, usize),
}

impl Columns {
    pub fn then(self, next: Self) -> Self {
        Self::Both(Box::new([self, next]))
    }

    pub fn names(&self) -> Vec<String> {
        match self {
            Self::Named(names) => names.iter().map(|&name| name.into()).collect(),
            Self::Numbered(prefix, count) => (0..*count).map(|i| format!("{prefix}{i}")).collect(),
            Self::Cepstra(numbers) => numbers.iter().map(|n| format!("c{n}")).collect(),
            Self::Both(parts) => parts.iter().flat_map(Self::names).collect(),
            Self::Joined(parts, number) => {
                let (first, mut joined) = (parts[0].names(), parts[1].names());
                let taken: HashSet<&String> = first.iter().collect();
                if joined.iter().any(|name| taken.contains(name)) {
                    joined.iter_mut().for_each(|name| *name = format!("join{number}.{name}"));
                }
                [first, joined].concat()
            }
            Self::AllButFirst(all) => all.names().split_off(1),
            Self::Deltas(statics, orders) => {
                let suffix = |order| if order == 0 { String::new() } else { format!("_d{order}") };
                with_each(statics, (0..=*orders).map(suffix))
            }
            Self::Spliced(frame, 0, 0) => frame.names(),
            Self::Spliced(frame, before, after) => {
                let offsets = -(*before as i64)..=*after as i64;
                with_each(frame, offsets.map(|offset| format!("[{offset:+}]")))
            }
        }
    }
}

/// All the names with one suffix, then all with the next.
fn with_each(columns: &Columns, suffixes: impl Iterator<Item = String>) -> Vec<String> {
    let names = columns.names();
    suffixes.flat_map(|suffix| names.iter().map(move |name| format!("{name}{suffix}"))).collect()
}
