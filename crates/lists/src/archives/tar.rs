//! Tar files, such as WebDataset's shards, in one pass.
//!
//! The `tar` crate parses the headers. Its own iterator borrows its archive, so it cannot be handed
//! from thread to thread, and it reads a name of any length into memory.

use std::fmt;
use std::fs::File;
use std::io::{self, Read, Write};
use std::path::{Path, PathBuf};

use cepstra_files::bytes::HEADER_BYTES;
use cepstra_files::bytes::read_up_to;
use cepstra_files::{Error, Result, gzip, in_file, require};
use tar::{EntryType, GnuExtSparseHeader, Header, PaxExtensions};

use super::member::{Archive, Member};

const BLOCK: usize = 512;
const CUT_SHORT: &str = "the tar file is cut short";

/// Gives the members of a tar file, gzipped or not, one after another. Nothing is unpacked to disk.
///
/// Reading from it gives the bytes of the latest member.
pub struct TarReader {
    path: PathBuf,
    /// Its limit is what is left of the latest member.
    content: io::Take<Box<dyn Read + Send>>,
    padding: u64,
    /// Whether the latest block was one of the zeros that end a tar file.
    is_at_mark: bool,
}

/// What headers before a member's own say of it.
#[derive(Default)]
struct Extensions {
    name: Option<Vec<u8>>,
    size: Option<u64>,
    is_sparse: bool,
}

impl TarReader {
    /// Opens a file, or a named pipe.
    pub fn open(path: impl AsRef<Path>) -> Result<Self> {
        let path = path.as_ref();
        let content = in_file(path, || Ok(gzip::unpacked(File::open(path)?)?))?.take(0);
        Ok(Self { path: path.to_owned(), content, padding: 0, is_at_mark: false })
    }

    /// Moves on to the next member. None at the end.
    pub fn next_member(&mut self) -> Result<Option<Member>> {
        in_file(&self.path.clone(), || {
            let mut extensions = Extensions::default();
            while let Some(header) = self.header()? {
                let kind = header.entry_type();
                let is_extension = matches!(
                    kind,
                    EntryType::GNULongName
                        | EntryType::GNULongLink
                        | EntryType::XHeader
                        | EntryType::XGlobalHeader
                );
                let size = extensions
                    .size
                    .filter(|_| !is_extension)
                    .map_or_else(|| header.entry_size(), Ok)?;
                self.pass_sparse_map(&header)?;
                self.content.set_limit(size);
                self.padding = size.wrapping_neg() % BLOCK as u64;
                match kind {
                    _ if is_extension => self.extend(kind, &mut extensions)?,
                    EntryType::Directory => extensions = Extensions::default(),
                    _ => {
                        let name = extensions.name.unwrap_or_else(|| header.path_bytes().into());
                        let is_file = matches!(kind, EntryType::Regular | EntryType::Continuous);
                        let name = String::from_utf8_lossy(&name).trim_end_matches('\0').to_owned();
                        return Ok(Some(Member {
                            name,
                            is_plain: is_file && !extensions.is_sparse,
                        }));
                    }
                }
            }
            Ok(None)
        })
    }

    /// Zeros end a tar file, but others may have been joined to it.
    fn header(&mut self) -> Result<Option<Header>> {
        self.content
            .set_limit(self.content.limit().saturating_add(std::mem::take(&mut self.padding)));
        io::copy(self, &mut io::sink())?;
        loop {
            let bytes = read_up_to(self.content.get_mut(), BLOCK as u64)?;
            if bytes.is_empty() && self.is_at_mark {
                return Ok(None);
            }
            let is_zeros = bytes.iter().all(|&byte| byte == 0);
            require!(
                bytes.len() == BLOCK || is_zeros && self.is_at_mark,
                "{CUT_SHORT}, or is no tar file"
            );
            self.is_at_mark = is_zeros;
            if let Some(block) = bytes.first_chunk().filter(|_| !is_zeros) {
                require!(is_header(block), "the tar file is damaged, or is no tar file");
                return Ok(Some(Header::from_byte_slice(block).clone()));
            }
        }
    }

    fn pass_sparse_map(&mut self, header: &Header) -> Result<()> {
        let mut goes_on = header.entry_type().is_gnu_sparse()
            && header.as_gnu().is_some_and(|gnu| gnu.is_extended());
        while goes_on {
            let mut map = GnuExtSparseHeader::new();
            self.content.get_mut().read_exact(map.as_mut_bytes())?;
            goes_on = map.is_extended();
        }
        Ok(())
    }

    fn extend(&mut self, kind: EntryType, extensions: &mut Extensions) -> Result<()> {
        let len = self.content.limit();
        require!(len <= HEADER_BYTES as u64, "a header in the tar file claims {len} bytes");
        let bytes = read_up_to(self, len)?;
        match kind {
            EntryType::GNULongName => extensions.name = Some(bytes),
            EntryType::XHeader => {
                for field in PaxExtensions::new(&bytes).flatten() {
                    match field.key_bytes() {
                        b"path" | b"GNU.sparse.name" => {
                            extensions.name = Some(field.value_bytes().into())
                        }
                        b"size" => {
                            extensions.size = field.value().ok().and_then(|size| size.parse().ok())
                        }
                        key => extensions.is_sparse |= key.starts_with(b"GNU.sparse"),
                    }
                }
            }
            _ => {}
        }
        Ok(())
    }
}

impl Archive for TarReader {
    fn next_member(&mut self) -> Result<Option<Member>> {
        TarReader::next_member(self)
    }

    fn copy_member(&mut self, output: &mut dyn Write) -> io::Result<Result<(), String>> {
        io::copy(self, output).map(|_| Ok(()))
    }
}

impl Read for TarReader {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.content.read(buffer)?;
        if count == 0 && !buffer.is_empty() && self.content.limit() > 0 {
            return Err(io::Error::other(Error::content(CUT_SHORT)));
        }
        Ok(count)
    }
}

impl fmt::Debug for TarReader {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "TarReader({})", self.path.display())
    }
}

/// Whether a block has the checksum of a header.
pub(crate) fn is_header(block: &[u8; BLOCK]) -> bool {
    let mut header = Header::from_byte_slice(block).clone();
    let stated = header.cksum().ok();
    header.set_cksum();
    stated.is_some() && stated == header.cksum().ok()
}
