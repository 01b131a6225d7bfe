//! Where the features go, and the checks that nothing is lost by it.

use std::collections::{HashMap, HashSet};
use std::io::{self, IsTerminal};
use std::path::{Component, Path, PathBuf};

use cepstra_io::{Format, Source};

use crate::archive_paths::ArchivePaths;
use crate::error::{Result, refuse, require};
use crate::files::has_extension;
use crate::inputs::{Corpus, refuse_specifier};
use crate::options::Options;
use crate::utterance::Utterance;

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
                "several inputs need -o FOLDER, -o FILE.ark, or --format ark"
            );
            let is_text = matches!(format, Format::Csv | Format::ArkText);
            require!(
                is_text || output.is_some() || !io::stdout().is_terminal(),
                "{format} is binary; give -o FILE, or redirect the output"
            );
            require!(!options.resume, "--resume needs a file or a folder as the output");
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
                let mut archive = if in_folder { path.join("feats.ark") } else { path.clone() };
                if let Some(shard) = options.shard {
                    if has_extension(&archive, &["ark"]) {
                        archive.set_extension("");
                    }
                    archive.add_extension(format!("{}-of-{}.ark", shard.index, shard.count));
                }
                Place::Archive(archive)
            }
            _ if is_folder => Place::Folder(path.clone()),
            Some(_) if corpus.is_single => Place::File(path.clone()),
            None if corpus.is_single => refuse!(
                "{}: end the name in .npy, .csv, .htk, .ark or .mfc, or in / for a folder, or give --format",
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

    /// The file that records a folder's configuration.
    pub fn record_path(&self) -> Option<PathBuf> {
        if let Place::Folder(folder) = &self.place {
            Some(folder.join("cepstra.toml"))
        } else {
            None
        }
    }

    /// Refuses names that collide or escape, and outputs that are inputs.
    pub fn check(&self, options: &Options, corpus: &Corpus) -> Result<()> {
        let mut owners = HashMap::new();
        for utterance in &corpus.utterances {
            let name = if self.format.is_archive() {
                utterance.key.clone().into()
            } else {
                let inside =
                    stays_inside(&utterance.name) || !matches!(self.place, Place::Folder(_));
                require!(
                    inside,
                    "the name `{}` would lead outside the output folder",
                    utterance.name.display()
                );
                as_the_system_compares(self.path_of(utterance))
            };
            if let Some(first) = owners.insert(name.clone(), utterance) {
                refuse!(
                    "{} and {} would share the output name {}",
                    first.label(),
                    utterance.label(),
                    name.display()
                );
            }
        }

        let outputs: Vec<PathBuf> = match &self.place {
            Place::Stream(_) => Vec::new(),
            Place::Archive(path) => ArchivePaths::new(path)?.data_files().into(),
            Place::File(_) | Place::Folder(_) => corpus
                .shard(options.shard)
                .iter()
                .map(|utterance| self.path_of(utterance))
                .collect(),
        };
        let existing: HashSet<PathBuf> =
            outputs.iter().filter_map(|path| path.canonicalize().ok()).collect();
        let recordings = corpus.utterances.iter().filter_map(|utterance| {
            if let Source::File(path) = &utterance.entry.source { Some(path) } else { None }
        });
        let inputs = recordings.chain(&corpus.lists).chain(&options.front_end_files);
        for input in inputs.take_while(|_| !existing.is_empty()) {
            require!(
                !input.canonicalize().is_ok_and(|path| existing.contains(&path)),
                "{} is an input, and would be overwritten",
                input.display()
            );
        }
        // These may be inputs too, by way of a pipe or a command.
        if let Place::File(path) | Place::Archive(path) = &self.place {
            require!(
                !cepstra_io::is_audio(path),
                "{} is audio, and would be overwritten",
                path.display()
            );
        }
        Ok(())
    }
}

/// Whether `name`, joined to a folder, stays inside it.
fn stays_inside(name: &Path) -> bool {
    name.file_name().is_some() && name.components().all(|part| matches!(part, Component::Normal(_)))
}

fn as_the_system_compares(path: PathBuf) -> PathBuf {
    if cfg!(any(windows, target_os = "macos")) {
        path.to_string_lossy().to_lowercase().into()
    } else {
        path
    }
}
