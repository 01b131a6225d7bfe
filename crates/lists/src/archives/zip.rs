//! Zip files, in the order of their directory.

use std::fs::File;
use std::io::{self, BufRead, BufReader, Read, Write};
use std::path::Path;

use cepstra_files::{Error, Result, require, swelling};
use zip::ZipArchive;

use super::member::{Archive, Member};
use crate::kinds::Kind;

pub(super) struct ZipReader {
    archive: ZipArchive<BufReader<File>>,
    /// The number of members that have been passed or given.
    count: usize,
}

impl ZipReader {
    pub fn open(path: &Path) -> Result<Self> {
        let file = File::open(path)?;
        let len = file.metadata()?.len();
        let archive = ZipArchive::new(BufReader::new(file)).map_err(damaged)?;
        require!(
            archive.index_for_name("xl/workbook.xml").is_none(),
            "{}",
            Kind::Workbook.refusal()
        );
        require!(
            !archive.has_duplicate_names(),
            "two members of the zip file have one name; unpack it, and keep the right one"
        );
        // Members may overlap, so only their sum tells.
        let size = |index| archive.by_index_data(index).map_or(0, |member| member.size());
        swelling::check("zip", len, (0..archive.len()).map(size).fold(0, u64::saturating_add))?;
        Ok(Self { archive, count: 0 })
    }
}

impl Archive for ZipReader {
    fn next_member(&mut self) -> Result<Option<Member>> {
        while self.count < self.archive.len() {
            let member = self.archive.by_index_data(self.count).map_err(damaged)?;
            self.count += 1;
            // macOS writes UTF-8 without saying so, and some Windows tools write backslashes.
            let name = match str::from_utf8(member.name_raw()) {
                Ok(name) => name.replace('\\', "/"),
                Err(_) => member.name().map_err(damaged)?.replace('\\', "/"),
            };
            if !name.ends_with('/') {
                return Ok(Some(Member { name, is_plain: !member.is_symlink() }));
            }
        }
        Ok(None)
    }

    fn copy_member(&mut self, output: &mut dyn Write) -> io::Result<Result<(), String>> {
        let member = match self.archive.by_index(self.count.saturating_sub(1)) {
            Ok(member) => member,
            Err(error) => return Ok(Err(format!("cannot be unpacked: {error}"))),
        };
        // Its checksum is compared at its end, and one more byte shows a size that is false.
        let most = member.size().saturating_add(1);
        let mut bytes = BufReader::with_capacity(1 << 16, member.take(most));
        loop {
            let len = match bytes.fill_buf() {
                Ok([]) => break,
                Ok(piece) => output.write_all(piece).map(|()| piece.len())?,
                Err(error) => {
                    return Ok(Err(format!("is damaged, or cannot be unpacked: {error}")));
                }
            };
            bytes.consume(len);
        }
        let is_whole = bytes.get_ref().limit() == 1;
        Ok(is_whole
            .then_some(())
            .ok_or_else(|| "is damaged: it has not the size that it states".into()))
    }
}

fn damaged(error: zip::result::ZipError) -> Error {
    Error::content(format_args!("the zip file is damaged or cut short, or is no zip file: {error}"))
}
