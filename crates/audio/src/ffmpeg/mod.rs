//! ffmpeg, for the audio that we cannot decode.

mod call;
mod log;
mod tracks;

use std::io::{self, Read};
use std::process::{Child, ChildStdout};
use std::sync::{Arc, OnceLock};
use std::thread::{self, JoinHandle};

use cepstra_files::{Error, Result};

use self::call::Call;
pub(super) use self::call::Input;
use self::log::Log;
use self::tracks::Tracks;
use super::delayed::silence_for;
use super::remarks::Remarks;

/// Formats that hold one track and nothing else, so that ffmpeg need not be asked.
const BARE: [&str; 6] = ["AMR", "GSM 6.10", "WavPack", "Monkey's", "TTA", "TAK"];

/// A running ffmpeg, which reads as a WAV file of floats. Its failure is the last read's error.
pub(super) struct Ffmpeg {
    child: Child,
    output: ChildStdout,
    messages: Option<JoinHandle<Log>>,
    /// What a failure's message starts with.
    subject: String,
    /// A warning about a file that it did decode. It is set at the end.
    pub complaint: Arc<OnceLock<String>>,
    /// The seconds of silence that belong before the samples.
    pub silence: f64,
    _call: Call,
}

impl Ffmpeg {
    /// None if there is no ffmpeg on the `PATH`. `codec` is None for content that we do not know.
    pub fn start(
        audio: Input,
        codec: Option<&str>,
        subject: String,
        remarks: &mut Remarks,
    ) -> Result<Option<Self>> {
        let call = Call::new(audio, codec.is_some())?;
        // Left to itself, ffmpeg takes the track with the most channels.
        let track = format!("0:a:{}", remarks.track);
        let is_bare = codec.is_some_and(|codec| BARE.contains(&codec));
        let tracks = if is_bare { Tracks::default() } else { Tracks::of(&call, &track)? };
        remarks.note_track(remarks.track, tracks.count);
        let silence = silence_for(tracks.lead, remarks)?;
        // The filter puts silence where the timestamps skip.
        let started = (call.command("level+verbose")?)
            .args(["-map", &track, "-af", "aresample=async=1", "-map_metadata", "-1"])
            .args(["-c:a", "pcm_f32le", "-f", "wav", "pipe:1"])
            .spawn();
        let mut child = match started {
            Ok(child) => child,
            Err(error) if error.kind() == io::ErrorKind::NotFound => return Ok(None),
            Err(error) => return Err(Error::content(format_args!("{subject}: {error}"))),
        };
        let output = child.stdout.take().expect("it is piped");
        let errors = child.stderr.take().expect("it is piped");
        let messages = Some(thread::spawn(|| Log::read(errors)));
        let complaint = Arc::default();
        Ok(Some(Self { child, output, messages, subject, complaint, silence, _call: call }))
    }

    fn finish(&mut self) -> io::Result<()> {
        let Some(messages) = self.messages.take() else { return Ok(()) };
        let status = self.child.wait()?;
        let log = messages.join().unwrap_or_default();
        let verdict = match status.success() {
            true => log.verdict(),
            false => Err(log.first_error.unwrap_or_else(|| format!("it ended with {status}"))),
        };
        let failure = |reason| Error::content(format_args!("{}: {reason}", self.subject));
        if let Some(warning) = verdict.map_err(failure).map_err(io::Error::other)? {
            self.complaint.get_or_init(|| warning);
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
