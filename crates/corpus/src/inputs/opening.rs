//! An utterance's recording, wherever it comes from.

use std::process::{Command, Stdio};

use cepstra_io::{AudioReader, Source};

use super::utterance::{Kind, Utterance};
use crate::error::{Result, require};
use crate::resuming::recipe::Recipes;
use crate::settings::Settings;

pub fn open(
    utterance: &Utterance,
    settings: &Settings,
    recipes: &mut Recipes,
) -> Result<AudioReader> {
    if let Some(reader) = settings.opened.take(&utterance.entry.source) {
        return reader;
    }
    let options = &settings.audio;
    match (&utterance.entry.source, &utterance.kind) {
        (Source::File(_), Kind::Member(member)) => {
            Ok(AudioReader::from_reader(member.bytes.reader(), options)?)
        }
        (_, Kind::Row(bytes)) => {
            let bytes = bytes.as_deref().map_err(cepstra_io::Error::content)?;
            Ok(AudioReader::from_reader(bytes, options)?)
        }
        (Source::File(path), _) => Ok(match recipes.take_file(path) {
            Some(file) => AudioReader::from_file(file, path, options)?,
            None => AudioReader::open(path, options)?,
        }),
        (Source::Command(command), _) => {
            let [shell, flag] = if cfg!(windows) { ["cmd", "/C"] } else { ["sh", "-c"] };
            let mut shell = Command::new(shell);
            if let Some(folder) = settings.working_folder.as_ref().filter(|folder| folder.is_dir())
            {
                shell.current_dir(folder);
            }
            let mut child =
                shell.args([flag, command]).stdin(Stdio::null()).stdout(Stdio::piped()).spawn()?;
            let reader =
                AudioReader::from_reader(child.stdout.take().expect("it is piped"), options);
            let status = child.wait()?;
            require!(status.success(), "`{command}` ended with {status}");
            Ok(reader?)
        }
        (source, _) => Ok(cepstra_io::open_source(source, options)?),
    }
}
