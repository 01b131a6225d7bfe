//! The division that a corpus brings with it: a `split`, or a `fold`.

use std::collections::BTreeSet;

use anyhow::{Context, Result, bail, ensure};
use cepstra_io::spelling::look_alikes;

use crate::category::Field;
use crate::messages::Messages;
use crate::options::Options;
use crate::results::{Category, Division};
use crate::row::Row;

const WAY_OUT: &str = "or pass `Options::folds` to ignore the column";

/// Folds, and the clips in each.
pub struct Folding {
    pub division: Division,
    pub names: Vec<String>,
    pub of_clip: Vec<Option<usize>>,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Part {
    Training,
    Development,
    Test,
}

impl Part {
    /// The first word tells, so that LibriSpeech's `train-clean-100` is for training.
    fn named(text: &str) -> Option<Self> {
        let word = text.split(|letter: char| !letter.is_alphabetic()).next()?;
        match word.to_lowercase().as_str() {
            "train" | "training" => Some(Self::Training),
            "dev" | "devel" | "development" | "val" | "valid" | "validation" => {
                Some(Self::Development)
            }
            "test" | "testing" | "eval" | "evaluation" => Some(Self::Test),
            _ => None,
        }
    }
}

/// Makes the rows from `first_of_test` on the test, and the others the training. Of those, a `split`
/// of their own still keeps out its test and development clips.
pub fn set_test_apart(rows: &mut [Row], first_of_test: usize, messages: &Messages) -> Vec<bool> {
    let part_of = |row: &Row| row.split.as_deref().and_then(Part::named);
    let mut parts: Vec<Option<Part>> = rows[..first_of_test].iter().map(part_of).collect();
    if !parts.contains(&Some(Part::Training)) {
        parts.fill(None);
    }
    parts.resize(rows.len(), None);
    let is_used: Vec<bool> =
        parts.iter().map(|part| part.is_none_or(|part| part == Part::Training)).collect();
    let count = is_used.iter().filter(|&&is_used| !is_used).count();
    if count > 0 {
        messages.note(format_args!(
            "`Options::test` is given, so the inputs' own test and development clips are left \
             out: {count}"
        ));
    }
    for (position, row) in rows.iter_mut().enumerate() {
        row.split = Some(if position < first_of_test { "train" } else { "test" }.into());
        row.fold = None;
    }
    is_used
}

/// Those `items` whose place in `is_used` says so.
pub fn used<T>(items: impl IntoIterator<Item = T>, is_used: &[bool]) -> Vec<T> {
    items.into_iter().zip(is_used).filter_map(|(item, is_used)| is_used.then_some(item)).collect()
}

/// Whether each row takes part, and the corpus's own folds of those that do, if it has any.
pub fn own_division(
    rows: &[Row],
    options: &Options,
    messages: &Messages,
) -> Result<(Vec<bool>, Option<Folding>)> {
    let all = vec![true; rows.len()];
    let divides = |heading: &str, field: Field| {
        let values: BTreeSet<Option<&str>> = rows.iter().map(field).collect();
        let reason = match Vec::from_iter(values)[..] {
            [None] => return false,
            _ if options.folds.is_some() => "`Options::folds` is given".to_owned(),
            [Some(only)] => format!("it is `{only}` for every clip"),
            _ => return true,
        };
        messages.note(format_args!("the column `{heading}` is not used, because {reason}"));
        false
    };
    let has_folds = divides("fold", |row| row.fold.as_deref());
    if divides("split", |row| row.split.as_deref())
        && let Some((is_used, folding)) = by_split(rows, messages)?
    {
        if has_folds {
            messages.note("the column `fold` is not used, because there is a `split`");
        }
        return Ok((is_used, Some(folding)));
    }
    Ok((all, has_folds.then(|| by_fold(rows)).transpose()?))
}

fn by_split(rows: &[Row], messages: &Messages) -> Result<Option<(Vec<bool>, Folding)>> {
    let part_of = |row: &Row| row.split.as_deref().and_then(Part::named);
    let present: BTreeSet<Option<Part>> = rows.iter().map(part_of).collect();
    if present.len() == 1 {
        messages
            .warn("the column `split` is not used, because it does not have both train and test");
        return Ok(None);
    }
    let part = |row: &Row| {
        part_of(row).with_context(|| {
            let value =
                row.split.as_ref().map_or("no split".into(), |text| format!("the split `{text}`"));
            format!("{} has {value}; use train, dev or test, {WAY_OUT}", row.name)
        })
    };
    let parts: Vec<Part> = rows.iter().map(part).collect::<Result<_>>()?;
    ensure!(parts.contains(&Part::Training), "no clip has the split `train`; add some, {WAY_OUT}");
    let tested = if parts.contains(&Part::Test) { Part::Test } else { Part::Development };
    let is_used: Vec<bool> =
        parts.iter().map(|part| [Part::Training, tested].contains(part)).collect();
    match is_used.iter().filter(|&&is_used| !is_used).count() {
        0 if tested == Part::Test => {}
        0 => messages.note("no clip has the split `test`, so the development clips are tested"),
        count => messages.note(format_args!("development clips are left out: {count}")),
    }
    let of_clip = used(parts.iter().map(|&part| (part == tested).then_some(0)), &is_used);
    let name = if tested == Part::Test { "test" } else { "dev" };
    Ok(Some((is_used, Folding { division: Division::Split, names: vec![name.into()], of_clip })))
}

fn by_fold(rows: &[Row]) -> Result<Folding> {
    let folds = Category::of_column(&Vec::from_iter(rows), "fold", |row| row.fold.as_deref())?;
    if let Some((first, second)) = look_alikes(&folds.names) {
        bail!("the folds `{first}` and `{second}` look like one; spell them the same, {WAY_OUT}");
    }
    let of_clip = folds.of_clip.into_iter().map(Some).collect();
    Ok(Folding { division: Division::OwnFolds, names: folds.names, of_clip })
}
