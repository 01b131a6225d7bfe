//! Where the features go, and the checks that nothing is lost by it.

use std::borrow::Cow;
use std::collections::{HashMap, HashSet};
use std::io::{self, IsTerminal};
use std::path::{Path, PathBuf};

use cepstra_io::kinds::has_extension;
use cepstra_io::{Format, OutputKind, ScriptWriter, naming};

use super::archive_paths::ArchivePaths;
use super::tables::Tables;
use crate::error::{Result, refuse, require};
use crate::inputs::found::refuse_specifier;
use crate::inputs::gather::Corpus;
use crate::inputs::utterance::Utterance;
use crate::options::Options;

/// Names that were meant as a file, in a format that is not written.
const NOT_FOLDERS: &[&str] = &["scp", "npz", "gz", "zip", "h5", "pt", "txt", "json", "parquet"];

pub struct Destination {
    pub place: Place,
    pub format: Format,
}

pub enum Place {
    /// Standard output, or a device or named pipe.
    Stream(Option<PathBuf>),
    File(PathBuf),
    Folder(PathBuf),
    Archive(PathBuf),
}

impl Destination {
    pub fn choose(
        options: &Options,
        corpus: &Corpus,
        toolkit_format: Option<Format>,
    ) -> Result<Self> {
        let is_device =
            |path: &PathBuf| path.metadata().is_ok_and(|kind| !kind.is_file() && !kind.is_dir());
        let output = options.output.as_ref().filter(|path| *path != "-" && *path != "/dev/stdout");
        output.map_or(Ok(()), |path| refuse_specifier(path))?;
        let Some(path) = output.filter(|path| !is_device(path)) else {
            let format = options.format.unwrap_or(Format::Csv);
            require!(
                corpus.is_single || format.is_archive(),
                "several inputs need a folder or a FILE.ark as `Options::output`, or \
                 `Options::format = ark`"
            );
            let is_text = matches!(format, Format::Csv | Format::ArkText);
            require!(
                is_text || output.is_some() || !io::stdout().is_terminal(),
                "{format} is binary; give a file as `Options::output`, or redirect the output"
            );
            require!(!options.resume, "`Options::resume` needs a file or a folder as the output");
            return Ok(Self { place: Place::Stream(output.cloned()), format });
        };

        let is_folder = path.is_dir() || path.to_string_lossy().ends_with(std::path::is_separator);
        let by_extension = Format::of_path(path).filter(|_| !is_folder);
        // HTK's users call its files anything, most often `.mfc`.
        let by_toolkit = toolkit_format.filter(|_| {
            corpus.is_single && !is_folder && matches!(by_extension, None | Some(Format::Mfc))
        });
        let format = options.format.or(by_toolkit).or(by_extension);
        let place = match format {
            Some(format) if format.is_archive() => {
                let in_folder = is_folder || !corpus.is_single && path.extension().is_none();
                let archive = if in_folder { path.join("feats.ark") } else { path.clone() };
                Place::Archive(options.own_file(&archive, true))
            }
            _ if is_folder => Place::Folder(path.clone()),
            Some(_) if corpus.is_single => Place::File(path.clone()),
            None if corpus.is_single => refuse!(
                "{}: end the name in .npy, .csv, .htk, .ark or .mfc, or in / for a folder, or \
                 give `Options::format`",
                path.display()
            ),
            _ if by_extension.is_some() || path.is_file() || has_extension(path, NOT_FOLDERS) => {
                refuse!(
                    "{} is one file; several inputs need a folder or an .ark archive",
                    path.display()
                )
            }
            _ => Place::Folder(path.clone()),
        };
        Ok(Self { place, format: format.unwrap_or(Format::Npy) })
    }

    /// None for standard output.
    pub fn path(&self) -> Option<&Path> {
        match &self.place {
            Place::File(path) | Place::Folder(path) | Place::Archive(path) => Some(path),
            Place::Stream(device) => device.as_deref(),
        }
    }

    /// The file that holds an utterance, when each has its own.
    pub fn path_of(&self, utterance: &Utterance) -> PathBuf {
        match &self.place {
            Place::Folder(folder) => {
                folder.join(&utterance.name).with_added_extension(self.format.extension())
            }
            _ => self.path().map(Path::to_owned).unwrap_or_default(),
        }
    }

    /// Refuses names that collide or escape, and outputs that are inputs or someone else's files.
    pub fn check(&self, options: &Options, corpus: &Corpus) -> Result<()> {
        require!(
            !matches!(self.place, Place::Folder(_))
                || !options.overwrite
                || !options.resume && options.shard.is_none(),
            "`Options::overwrite` replaces a whole folder, so it cannot be used with \
             `Options::resume` or `Options::shard`"
        );
        self.check_names(corpus)?;
        // These may be inputs too, by way of a pipe or a command.
        let mut outputs: Vec<(PathBuf, Option<OutputKind>)> = match &self.place {
            Place::Archive(path) => ArchivePaths::new(path)?.outputs().into(),
            Place::File(path) => vec![(path.clone(), Some(OutputKind::Features))],
            _ => Vec::new(),
        };
        let tables = Tables::paths(options).into_iter().flatten();
        outputs.extend(tables.map(|path| (path, Some(OutputKind::Numbers))));
        if let Some(path) = &options.write_cmvn {
            let archive = options.own_file(path, true);
            outputs.push((ScriptWriter::path_beside(&archive)?, Some(OutputKind::Script)));
            outputs.push((archive, Some(OutputKind::Features)));
        }
        let singles: Vec<PathBuf> = outputs.iter().map(|(path, _)| path.clone()).collect();
        let mut seen = HashSet::new();
        for path in &singles {
            require!(
                seen.insert(naming::absolute(path)?),
                "{} would be written twice",
                path.display()
            );
        }
        self.check_inputs_are_spared(&singles, options, corpus)?;
        for (path, kind) in outputs {
            kind.map_or(Ok(()), |kind| kind.check_replaces(path, options.overwrite))?;
        }
        Ok(())
    }

    fn check_names(&self, corpus: &Corpus) -> Result<()> {
        let mut owners = HashMap::with_capacity(corpus.utterances.len());
        for utterance in corpus.utterances.iter().filter(|utterance| utterance.has_output()) {
            require!(
                utterance.stays_inside() || !matches!(self.place, Place::Folder(_)),
                "the name `{}` would lead outside the output folder",
                utterance.name.display()
            );
            let name = match self.format.is_archive() {
                true => Name::Key(&utterance.key),
                false => Name::Path(as_the_system_compares(&utterance.name)),
            };
            if let Some(first) = owners.insert(name, utterance) {
                let name = if self.format.is_archive() {
                    utterance.key.clone().into()
                } else {
                    self.path_of(utterance)
                };
                let [first, second] = [first, utterance].map(|own| own.label().unwrap_or_default());
                refuse!("{first} and {second} would share the output name {}", name.display());
            }
        }
        Ok(())
    }

    fn check_inputs_are_spared(
        &self,
        singles: &[PathBuf],
        options: &Options,
        corpus: &Corpus,
    ) -> Result<()> {
        let own = corpus.shard_range(options.shard);
        let in_folder = matches!(&self.place, Place::Folder(folder) if folder.exists());
        let files = corpus.utterances[own.clone()]
            .iter()
            .filter(|utterance| in_folder && utterance.has_output());
        let outputs = files.map(|utterance| self.path_of(utterance)).chain(singles.iter().cloned());
        let existing: HashSet<PathBuf> =
            outputs.filter_map(|path| path.canonicalize().ok()).collect();
        let names: HashSet<_> = existing.iter().map(|path| path.file_name()).collect();
        // Other shards' audio is touched only if it has an output's name.
        let recordings =
            corpus.utterances.iter().enumerate().filter_map(|(position, utterance)| {
                let file = utterance.entry.source.file()?;
                (own.contains(&position) || names.contains(&file.file_name())).then_some(file)
            });
        let others = corpus.lists.iter().chain(&options.front_end_files).map(PathBuf::as_path);
        for input in recordings.chain(others).take_while(|_| !existing.is_empty()) {
            require!(
                !input.canonicalize().is_ok_and(|path| existing.contains(&path)),
                "{} is an input, and would be overwritten",
                input.display()
            );
        }
        Ok(())
    }
}

#[derive(PartialEq, Eq, Hash)]
enum Name<'a> {
    Key(&'a str),
    Path(Cow<'a, Path>),
}

fn as_the_system_compares(path: &Path) -> Cow<'_, Path> {
    if cfg!(any(windows, target_os = "macos")) {
        PathBuf::from(path.to_string_lossy().to_lowercase()).into()
    } else {
        path.into()
    }
}
