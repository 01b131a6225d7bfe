//! What ffmpeg's messages tell of a decoding. It goes on past most damage, and exits with 0.

use std::io::{self, BufRead, BufReader, Read};

#[derive(Default)]
pub struct Log {
    pub first_error: Option<String>,
    /// Whether the timestamps made it add silence.
    has_gaps: bool,
    /// Whether they made it leave samples out.
    has_overlaps: bool,
    streams: usize,
    is_past_input: bool,
    is_length_estimated: bool,
    stated_seconds: Option<f64>,
    decoded_seconds: Option<f64>,
}

impl Log {
    /// Reads on to the end, since ffmpeg would stall on a full pipe.
    pub fn read(messages: impl Read) -> Self {
        let (mut log, mut messages) = (Self::default(), BufReader::new(messages));
        let mut line = Vec::new();
        while messages.by_ref().take(1 << 10).read_until(b'\n', &mut line).is_ok_and(|len| len > 0)
        {
            log.add(&String::from_utf8_lossy(&line));
            line.clear();
        }
        let _ = io::copy(&mut messages, &mut io::sink());
        log
    }

    /// A line is like `[amrnb @ 0x55d0] [error] bad frame`, with any number of speakers.
    fn add(&mut self, mut line: &str) {
        let (level, text) = loop {
            match line.strip_prefix('[').and_then(|rest| rest.split_once("] ")) {
                Some((speaker, rest)) if speaker.contains(" @ ") => line = rest,
                Some((level, text)) => break (level, text.trim()),
                None => return,
            }
        };
        let time_after = |mark| seconds(text.split_once(mark)?.1.split([',', ' ']).next()?);
        match level {
            "error" | "fatal" => drop(self.first_error.get_or_insert_with(|| plainly(text))),
            _ if text.ends_with("samples of silence") => self.has_gaps = true,
            _ if text.starts_with("discarding") && text.ends_with("samples") => {
                self.has_overlaps = true
            }
            _ if text.starts_with("Estimating duration") => self.is_length_estimated = true,
            _ if text.starts_with("Stream mapping") => self.is_past_input = true,
            _ if self.is_past_input => {
                self.decoded_seconds = time_after(" time=").or(self.decoded_seconds);
            }
            _ if text.starts_with("Duration: ") => self.stated_seconds = time_after("Duration: "),
            _ => self.streams += usize::from(text.starts_with("Stream #")),
        }
    }

    /// The seconds by which a file's only stream falls short of the file's length.
    fn shortfall(&self) -> f64 {
        let lengths = self.stated_seconds.zip(self.decoded_seconds).filter(|_| self.streams == 1);
        lengths.map_or(0.0, |(stated, decoded)| stated - decoded)
    }

    /// A warning if the samples keep their times, and an error if they may not.
    pub fn verdict(&self) -> Result<Option<String>, String> {
        if self.has_overlaps {
            return Err("its timestamps go back, so the audio cannot all keep its times; to keep \
                        every sample, convert it with ffmpeg"
                .into());
        }
        let short = self.shortfall();
        Ok(match &self.first_error {
            Some(error) if short > 0.1 => {
                return Err(format!(
                    "the file is damaged ({error}), and {short:.1} s are missing from an unknown \
                     place; to accept that, convert it with ffmpeg"
                ));
            }
            Some(error) => Some(format!("the file may be damaged, for ffmpeg said: {error}")),
            None if self.has_gaps => Some(
                "the file may be damaged: its timestamps jump, and the gaps were filled with silence"
                    .into(),
            ),
            None if short > 1.0 && !self.is_length_estimated => Some(format!(
                "the file is truncated: {short:.1} s of its stated length are missing"
            )),
            None => None,
        })
    }
}

/// From `00:01:02.50`.
fn seconds(time: &str) -> Option<f64> {
    time.split(':').try_fold(0.0, |sum, part| Some(60.0 * sum + part.parse::<f64>().ok()?))
}

fn plainly(error: &str) -> String {
    match error.rsplit_once(": ").filter(|_| error.starts_with("file:")).map_or(error, |own| own.1)
    {
        text if text.starts_with("Format not on whitelist") => {
            "it is no single recording in a format that ffmpeg is sure of".into()
        }
        text if text.contains("matches no streams") => "there is no audio track".into(),
        text => text.chars().filter(|letter| !letter.is_control()).collect(),
    }
}
