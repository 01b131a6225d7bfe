//! From a name in a list to the audio that it means.

use std::cell::Cell;
use std::path::{Path, PathBuf};

use cepstra_files::kinds::{AUDIO_EXTENSIONS, is_named_audio};
use cepstra_files::text;

use crate::entry::{Listing, Source, split_offset};
use crate::naming::{absolute, holds_all};
use crate::options::ListOptions;

pub(crate) struct Locator {
    /// Where relative names may start from, the likeliest first.
    folders: Vec<PathBuf>,
    /// The folder that the outputs mirror.
    root: PathBuf,
    /// How many of the folders a name with no folder of its own may start from.
    bare_reach: usize,
    /// The folder that had the latest file. One that is missing is taken to be missing there.
    latest: Cell<usize>,
}

impl Locator {
    /// Names start from the list's folder, or else from the current one.
    pub fn new(list: &Path, options: &ListOptions) -> Self {
        let own = options.audio_root.as_deref().or(list.parent()).unwrap_or(Path::new(""));
        let current = options.working_folder.clone().unwrap_or_default();
        let mut folders = vec![own.to_owned()];
        if options.audio_root.is_none() && absolute(own).ok() != absolute(&current).ok() {
            folders.push(current);
        }
        Self { folders, root: own.to_owned(), bare_reach: usize::MAX, latest: Cell::new(0) }
    }

    /// The current folder comes first, as in Kaldi.
    pub fn current_first(mut self) -> Self {
        self.folders.reverse();
        self
    }

    /// Names start from the folder `name`, if there is one.
    pub fn prefer(&mut self, name: &str) {
        if let Some(folder) = self.find(name).filter(|folder| folder.is_dir()) {
            self.folders.insert(0, folder.clone());
            self.root = folder;
            // A file of that name in the current folder would be some other recording.
            self.bare_reach = 2;
        }
    }

    /// Names start from the folder `name` alone.
    pub fn keep_within(&mut self, name: &str) {
        self.root = self.find(name).unwrap_or_else(|| self.folders[0].join(name));
        self.folders = vec![self.root.clone()];
    }

    /// The source in a list's cell, whose name lacks `extension`.
    pub fn source_in(&self, cell: Option<&str>, extension: &str) -> Result<Source, String> {
        let name = text::check_name(text::unquote(cell.ok_or("the path is missing")?))?;
        match (name.contains('\n'), extension) {
            (true, _) => Err("a quote is not closed".into()),
            (false, "") => Ok(self.source(name)),
            (false, _) => Ok(self.source(&format!("{name}{extension}"))),
        }
    }

    pub fn source(&self, name: &str) -> Source {
        if let Some((rest, last)) = split_offset(name)
            && self.find(name).is_none()
        {
            return match split_offset(rest) {
                Some((file, offset)) => {
                    Source::Embedded { file: self.path(file), offset, len: Some(last) }
                }
                None => Source::Embedded { file: self.path(rest), offset: last, len: None },
            };
        }
        Source::File(self.path(name))
    }

    /// The recording that an annotation calls `name`, which need have no extension. It is never
    /// looked for in the current folder, where some other recording may have that name.
    pub fn recording(&self, name: &str) -> Result<PathBuf, String> {
        let bare = self.folders[0].join(name);
        if is_named_audio(&bare, true) && bare.is_file() {
            return Ok(bare);
        }
        let with = |extension: &&str| {
            let cases = [extension.to_string(), extension.to_uppercase()];
            cases.map(|own| bare.with_added_extension(own)).into_iter().find(|path| path.is_file())
        };
        let (lossless, others) = AUDIO_EXTENSIONS.split_at(2);
        let mut others = others.iter().filter_map(with);
        if let Some(path) = lossless.iter().find_map(with) {
            return Ok(path);
        }
        match (others.next(), others.next()) {
            (Some(only), None) => Ok(only),
            (Some(first), Some(second)) => {
                Err(format!("{} and {} could both be meant", first.display(), second.display()))
            }
            (None, _) => Err(format!(
                "there is no recording such as {}; `Options::audio_root` says where they are",
                if is_named_audio(&bare, true) { bare } else { bare.with_added_extension("wav") }
                    .display()
            )),
        }
    }

    pub fn is_found(&self, name: &str) -> bool {
        !name.is_empty()
            && self.source(name).file().is_some_and(|file| file.exists() && !file.is_dir())
    }

    /// Gives `listing` its root, if that holds all its files. Names are then the same for any
    /// subset of the list.
    pub fn rooted(&self, listing: Listing) -> Listing {
        let root = absolute(&self.root).ok().filter(|root| holds_all(root, &listing.entries));
        Listing { root, ..listing }
    }

    fn path(&self, name: &str) -> PathBuf {
        // With nothing to choose from, a long list is read without touching the disk.
        let is_settled = (self.folders.len() == 1 || Path::new(name).is_absolute())
            && !name.contains('\\')
            && without_placeholder(name).is_none();
        if is_settled {
            return self.folders[0].join(name);
        }
        if let Some((folder, path)) = self.candidates(name).find(|(_, path)| path.exists()) {
            self.latest.set(folder);
            return path;
        }
        // A file that was deleted should not change its own name, or those of the others.
        let has_folder = |(_, path): &(usize, PathBuf)| path.with_file_name(".").is_dir();
        let likeliest =
            self.candidates(name).filter(has_folder).min_by_key(|own| own.0 != self.latest.get());
        likeliest.map_or_else(|| self.folders[0].join(name), |(_, path)| path)
    }

    fn find(&self, name: &str) -> Option<PathBuf> {
        self.candidates(name).map(|(_, path)| path).find(|path| path.exists())
    }

    /// Where `name` may lead, also with Windows's separators turned, and from which folder.
    fn candidates(&self, name: &str) -> impl Iterator<Item = (usize, PathBuf)> {
        let turned = name.replace('\\', "/");
        let reach = if turned.contains('/') { usize::MAX } else { self.bare_reach };
        let unrooted = without_placeholder(&turned).map(str::to_owned);
        let names = [Some(name.to_owned()), Some(turned).filter(|turned| turned != name), unrooted];
        names.into_iter().flatten().flat_map(move |name| {
            self.folders.iter().take(reach).map(move |folder| folder.join(&name)).enumerate()
        })
    }
}

/// SpeechBrain writes its root as `$data_root/` or `{data_root}/`.
fn without_placeholder(name: &str) -> Option<&str> {
    let (first, rest) = name.split_once('/')?;
    let is_placeholder = first.starts_with('$') || first.starts_with('{') && first.ends_with('}');
    is_placeholder.then(|| rest.trim_start_matches('/'))
}
