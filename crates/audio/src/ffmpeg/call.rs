//! How ffmpeg is started, so that it can open nothing but the one recording.

use std::ffi::OsString;
use std::fs::File;
use std::io::{Read, Seek};
use std::path::Path;
use std::process::{Command, Stdio};

use cepstra_files::{Result, temporary};
use tempfile::NamedTempFile;

/// The formats that hold all their audio themselves and are told by a signature. Playlists and
/// scripts, which name other files, are not among them.
const SIGNED_FORMATS: &str = "aiff,amr,ape,asf,au,avi,caf,dsf,dss,flac,flv,iff,ircam,matroska,mov,\
    mpc,mpc8,mpeg,mpegts,mxf,nistsphere,nut,ogg,oma,qcp,rm,shn,sox,tak,tta,voc,w64,wav,wv,xwma";
/// ffmpeg also guesses these from a file's name, and would make noise of unknown bytes.
const GUESSED_FORMATS: &str = "aac,ac3,dts,eac3,gsm,loas,mp3";

pub enum Input<'a> {
    File(&'a Path),
    Bytes(&'a mut dyn Read),
}

/// A recording where ffmpeg can seek in it. Any copy lasts as long as this does.
pub struct Call {
    input: OsString,
    formats: String,
    stdin: Option<File>,
    _copy: Option<NamedTempFile>,
}

impl Call {
    pub fn new(audio: Input, is_known: bool) -> Result<Self> {
        let mut stdin = None;
        let mut copy = None;
        let own_stdin = Path::new("/dev/stdin");
        let path = match audio {
            Input::File(path) => path,
            Input::Bytes(bytes) if own_stdin.is_symlink() => {
                stdin = Some(temporary::unnamed_file_of(bytes)?);
                own_stdin
            }
            Input::Bytes(bytes) => copy.insert(temporary::named_file_of(bytes)?).path(),
        };
        // With the protocol in front, no name can be taken for an option or an address.
        let mut input = OsString::from("file:");
        input.push(std::path::absolute(path)?);
        let formats = match is_known {
            true => format!("{SIGNED_FORMATS},{GUESSED_FORMATS}"),
            false => SIGNED_FORMATS.to_owned(),
        };
        Ok(Self { input, formats, stdin, _copy: copy })
    }

    /// The command up to its outputs, with messages from `level` up.
    pub fn command(&self, level: &str) -> Result<Command> {
        let mut command = Command::new("ffmpeg");
        command
            .args(["-nostdin", "-hide_banner", "-nostats", "-v", level])
            .args(["-protocol_whitelist", "file"])
            // This makes it follow an AVI's index, and not pass over a hole without a word.
            .args(["-fflags", "+sortdts", "-format_whitelist", &self.formats, "-i"])
            .arg(&self.input)
            // Set, this would make ffmpeg write a log file.
            .env_remove("FFREPORT")
            .stdin(Stdio::null())
            .stdout(Stdio::piped())
            .stderr(Stdio::piped());
        if let Some(mut file) = self.stdin.as_ref() {
            file.rewind()?;
            command.stdin(file.try_clone()?);
        }
        Ok(command)
    }
}
