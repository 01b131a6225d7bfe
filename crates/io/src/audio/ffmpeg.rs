//! ffmpeg, for the audio that we cannot decode.

use std::ffi::OsString;
use std::io::{self, Read};
use std::path::Path;
use std::process::{Child, ChildStdout, Command, Stdio};
use std::sync::{Arc, OnceLock};
use std::thread::{self, JoinHandle};

use tempfile::NamedTempFile;

use crate::bytes::read_up_to;
use crate::{Error, Result, temporary};

/// The formats that hold all their audio themselves and are told by a signature. Playlists and
/// scripts, which name other files, are not among them.
const SIGNED_FORMATS: &str = "aiff,amr,ape,asf,au,avi,caf,dsf,dss,flac,flv,iff,ircam,matroska,mov,\
    mpc,mpc8,mpeg,mpegts,mxf,nistsphere,nut,ogg,oma,qcp,rm,shn,sox,tak,tta,voc,w64,wav,wv,xwma";
/// ffmpeg also guesses these from a file's name, and would make noise of unknown bytes.
const GUESSED_FORMATS: &str = "aac,ac3,dts,eac3,gsm,loas,mp3";

/// A running ffmpeg, which reads as a WAV file of floats. Its failure is the last read's error.
pub(super) struct Ffmpeg {
    child: Child,
    output: ChildStdout,
    messages: Option<JoinHandle<String>>,
    /// What a failure's message starts with.
    subject: String,
    /// What ffmpeg said of a file that it did decode. It is set at the end.
    pub complaint: Arc<OnceLock<String>>,
    /// A named copy of the input lasts as long as ffmpeg.
    _copy: Option<NamedTempFile>,
}

pub(super) enum Input<'a> {
    File(&'a Path),
    Bytes(&'a mut dyn Read),
}

impl Ffmpeg {
    /// None if there is no ffmpeg on the `PATH`. `codec` is None for content that we do not know.
    pub fn start(audio: Input, codec: Option<&str>, subject: String) -> Result<Option<Self>> {
        let mut stdin = Stdio::null();
        let mut copy = None;
        let own_stdin = Path::new("/dev/stdin");
        // ffmpeg must be able to seek, so a pipe will not do.
        let path = match audio {
            Input::File(path) => path,
            Input::Bytes(bytes) if own_stdin.is_symlink() => {
                stdin = temporary::unnamed_file_of(bytes)?.into();
                own_stdin
            }
            Input::Bytes(bytes) => copy.insert(temporary::named_file_of(bytes)?).path(),
        };
        // With the protocol in front, no name can be taken for an option or an address.
        let mut input = OsString::from("file:");
        input.push(std::path::absolute(path)?);
        let formats = match codec {
            Some(_) => format!("{SIGNED_FORMATS},{GUESSED_FORMATS}"),
            None => SIGNED_FORMATS.to_owned(),
        };
        let started = Command::new("ffmpeg")
            .args(["-nostdin", "-v", "error", "-protocol_whitelist", "file"])
            .args(["-format_whitelist", &formats, "-i"])
            .arg(input)
            .args(["-vn", "-sn", "-dn", "-map_metadata", "-1", "-c:a", "pcm_f32le"])
            .args(["-f", "wav", "pipe:1"])
            // Set, this would make ffmpeg write a log file.
            .env_remove("FFREPORT")
            .stdin(stdin)
            .stdout(Stdio::piped())
            .stderr(Stdio::piped())
            .spawn();
        let mut child = match started {
            Ok(child) => child,
            Err(error) if error.kind() == io::ErrorKind::NotFound => return Ok(None),
            Err(error) => return Err(Error::content(format_args!("{subject}: {error}"))),
        };
        let output = child.stdout.take().expect("it is piped");
        let errors = child.stderr.take().expect("it is piped");
        let messages = Some(thread::spawn(|| first_message(errors)));
        Ok(Some(Self { child, output, messages, subject, complaint: Arc::default(), _copy: copy }))
    }

    fn finish(&mut self) -> io::Result<()> {
        let Some(messages) = self.messages.take() else { return Ok(()) };
        let status = self.child.wait()?;
        let message = messages.join().unwrap_or_default();
        if !status.success() {
            let reason =
                if message.is_empty() { format!("it ended with {status}") } else { message };
            return Err(io::Error::other(Error::content(format_args!(
                "{}: {reason}",
                self.subject
            ))));
        }
        if !message.is_empty() {
            self.complaint.get_or_init(|| message);
        }
        Ok(())
    }
}

impl Read for Ffmpeg {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.output.read(buffer)?;
        if count == 0 && !buffer.is_empty() {
            self.finish()?;
        }
        Ok(count)
    }
}

impl Drop for Ffmpeg {
    fn drop(&mut self) {
        // It may have ended already.
        let _ = self.child.kill();
        let _ = self.child.wait();
    }
}

/// Reads on to the end, since ffmpeg would stall on a full pipe.
fn first_message(mut errors: impl Read) -> String {
    let start = read_up_to(&mut errors, 1 << 10).unwrap_or_default();
    let _ = io::copy(&mut errors, &mut io::sink());
    let text = String::from_utf8_lossy(&start);
    let line = text.lines().map(str::trim).find(|line| !line.is_empty()).unwrap_or_default();
    // A line starts with `[amrnb @ 0x55d0] ` or with `file:/the/path: `.
    let line = match line {
        _ if line.starts_with('[') => line.split_once("] ").map_or(line, |(_, rest)| rest),
        _ if line.starts_with("file:") => line.rsplit_once(": ").map_or(line, |(_, rest)| rest),
        _ => line,
    };
    match line {
        _ if line.starts_with("Format not on whitelist") => {
            "it is no single recording in a format that ffmpeg is sure of".into()
        }
        _ if line.contains("does not contain any stream") => "there is no audio track".into(),
        _ => line.chars().filter(|letter| !letter.is_control()).collect(),
    }
}
