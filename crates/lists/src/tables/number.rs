//! Numbers and times, as people write them in a cell.

/// A number, perhaps with a decimal comma, or the seconds in `[hours:]minutes:seconds`.
pub(crate) fn parse(text: &str) -> Option<f64> {
    let number = |part: &str| {
        let value: f64 = part.parse().or_else(|_| part.replacen(',', ".", 1).parse()).ok()?;
        value.is_finite().then_some(value)
    };
    if !text.contains(':') {
        return number(text);
    }
    let add = |sum: f64, part| Some(60.0 * sum + number(part).filter(|_| !part.starts_with('-'))?);
    text.split(':').try_fold(0.0, add).filter(|_| text.split(':').count() <= 3)
}

/// Whether `mark` stands where a mark of thousands would.
pub(crate) fn is_grouped(number: &str, mark: char) -> bool {
    number.split_once(mark).is_some_and(|(before, after)| {
        (1..=3).contains(&before.len()) && !before.starts_with('0') && after.len() == 3
    })
}
