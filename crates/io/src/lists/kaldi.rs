use std::collections::HashMap;
use std::path::Path;

use super::{Entry, Source, Span, locate};
use crate::error::{in_file, require};
use crate::features::split_offset;
use crate::{Error, Result, text};

/// Reads a `wav.scp`, and cuts its recordings by a `segments` file if one is given.
///
/// Relative paths start from the current folder, as in Kaldi, or else from the script's.
pub fn read_wav_scp(script: impl AsRef<Path>, segments: Option<&Path>) -> Result<Vec<Entry>> {
    let script = script.as_ref();
    let folders = [Path::new(""), script.parent().unwrap_or(Path::new(""))];
    let recordings =
        keyed(script, "`id path` (the command takes a list of bare paths with --list)", |place| {
            Some(match place.strip_suffix('|') {
                Some(command) => Source::Command(command.trim().to_owned()),
                None => Source::File(locate(text::unquote(place), folders)),
            })
        })?;
    in_file(script, || recordings.iter().try_for_each(check_is_whole_file))?;
    let Some(segments) = segments else {
        return Ok(recordings
            .into_iter()
            .map(|(id, source)| Entry { id: Some(id), ..Entry::new(source) })
            .collect());
    };

    let recordings: HashMap<_, _> = recordings.into_iter().collect();
    let parts = keyed(
        segments,
        "`id recording start end [channel]`, in numbers, with the start before the end",
        segment,
    )?;
    let entry = |(id, (recording, span)): (String, (String, Span))| match recordings.get(&recording)
    {
        Some(source) => Ok(Entry { id: Some(id), span: Some(span), ..Entry::new(source.clone()) }),
        None => Err(Error::content(format_args!(
            "`{id}` is part of `{recording}`, which {} does not list",
            script.display()
        ))),
    };
    in_file(segments, || parts.into_iter().map(entry).collect())
}

/// Reads an `utt2spk` file: each utterance's speaker, or cluster.
pub fn read_utt2spk(path: impl AsRef<Path>) -> Result<HashMap<String, String>> {
    Ok(keyed(path.as_ref(), "`id speaker`", |speaker| Some(speaker.to_owned()))?
        .into_iter()
        .collect())
}

fn check_is_whole_file((id, source): &(String, Source)) -> Result<()> {
    let Source::File(path) = source else { return Ok(()) };
    let name = path.to_string_lossy();
    require!(
        split_offset(&name).is_none() || path.exists(),
        "`{id}` points into an archive, which is not supported; if that holds audio and not \
         features, write `{id} wav-copy {name} - |`"
    );
    Ok(())
}

fn segment(fields: &str) -> Option<(String, Span)> {
    let fields: Vec<&str> =
        fields.split([' ', '\t', ';']).filter(|field| !field.is_empty()).collect();
    let (&[recording, start, end], channel) = fields.split_first_chunk()?;
    let channel = match channel {
        [] => None,
        [channel] => Some(channel.parse().ok()?),
        _ => return None,
    };
    let (start, end): (f64, f64) = (start.parse().ok()?, end.parse().ok()?);
    // Kaldi writes −1 for the end of the recording.
    let end = (end != -1.0).then_some(end);
    let sound =
        start.is_finite() && start >= 0.0 && end.is_none_or(|end| end.is_finite() && start < end);
    sound.then(|| (recording.to_owned(), Span { start, end, channel }))
}

/// Lines of a unique key and a value, which `parse` reads. `form` is for the error.
fn keyed<V>(
    path: &Path,
    form: &str,
    parse: impl Fn(&str) -> Option<V>,
) -> Result<Vec<(String, V)>> {
    in_file(path, || {
        let text = text::read_names(path)?;
        let mut seen = HashMap::new();
        let entry = |(number, line): (usize, &str)| {
            let parsed = line
                .split_once([' ', '\t', ';', '\u{a0}'])
                .and_then(|(key, value)| Some((key.to_owned(), parse(value.trim())?)));
            let (key, value) = parsed.ok_or_else(|| {
                Error::at_line(number, format_args!("expected {form}, but found `{line}`"))
            })?;
            match seen.insert(key.clone(), number) {
                Some(first) => {
                    Err(Error::at_line(number, format_args!("`{key}` is also on line {first}")))
                }
                None => Ok((key, value)),
            }
        };
        text::lines(&text).map(entry).collect()
    })
}
