//! What ffmpeg tells of a container's tracks, which the samples that it decodes do not show.

use cepstra_files::Result;

use super::call::Call;

#[derive(Default)]
pub struct Tracks {
    /// The number of audio tracks.
    pub count: usize,
    /// The seconds from the start of the file to that of the chosen one.
    pub lead: f64,
}

impl Tracks {
    /// Has ffmpeg list the first packet of `track`. If that fails, so will the decoding.
    pub fn of(call: &Call, track: &str) -> Result<Self> {
        let mut command = call.command("info")?;
        command.args(["-map", track, "-c", "copy", "-frames:a", "1", "-f", "framecrc", "pipe:1"]);
        // In MPEG's streams, ffmpeg starts its clock with the first track that some output has.
        command.args(["-map", track, "-map", "0:V:0?", "-c", "copy", "-t", "0", "-f", "null", "-"]);
        let Ok(output) = command.output() else { return Ok(Self::default()) };
        let [packets, messages] =
            [&output.stdout, &output.stderr].map(|own| String::from_utf8_lossy(own));

        let listing = messages.lines().take_while(|line| {
            !line.starts_with("Output #") && !line.starts_with("Stream mapping")
        });
        let streams = listing.filter_map(|line| line.trim_start().strip_prefix("Stream #0:"));
        let mut streams: Vec<(u32, &str)> = streams.filter_map(number_and_kind).collect();
        // A stream is listed once for each programme that has it.
        streams.sort_unstable();
        streams.dedup();
        let count = streams.iter().filter(|(_, kind)| *kind == "Audio").count();
        let lead = first_time(&packets).filter(|_| streams.len() > 1).unwrap_or(0.0);
        Ok(Self { count, lead })
    }
}

/// From the rest of a line such as `Stream #0:1[0x101](eng): Audio: mp2, 32000 Hz`.
fn number_and_kind(line: &str) -> Option<(u32, &str)> {
    let number = line.split(|letter: char| !letter.is_ascii_digit()).next()?.parse().ok()?;
    Some((number, line.split(": ").nth(1)?))
}

/// The lines are `#tb 0: 1/90000`, and then each packet's stream, decoding time, time and more.
fn first_time(packets: &str) -> Option<f64> {
    let (ticks, per) =
        packets.lines().find_map(|line| line.strip_prefix("#tb 0: "))?.split_once('/')?;
    let time = packets.lines().find(|line| !line.starts_with('#'))?.split(',').nth(2)?;
    let [time, ticks, per] = [time, ticks, per].map(|text| text.trim().parse::<f64>().ok());
    Some(time? * ticks? / per?)
}
