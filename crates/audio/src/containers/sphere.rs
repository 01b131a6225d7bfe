//! NIST SPHERE: lines of `name -type value`, then the samples.

use cepstra_files::bytes::Order;
use cepstra_files::{Error, Result, require};

use super::shorten_stream::Stream;
use crate::limits;
use crate::pcm::{Coding, Layout, Pcm};
use crate::region::Region;
use crate::track::Content;

pub fn content(file: &mut Region) -> Result<Content> {
    let start: u64 = String::from_utf8_lossy(file.bytes(7, 32)?)
        .split_whitespace()
        .next()
        .and_then(|size| size.parse().ok())
        .unwrap_or(0);
    require!(
        (16..=limits::HEADER_BYTES as u64).contains(&start),
        "the SPHERE header claims {start} bytes; it must have from 16 to {}",
        limits::HEADER_BYTES
    );
    require!(start <= file.len(), "the SPHERE header is cut short");
    let header = String::from_utf8_lossy(file.bytes(0, start as usize)?).into_owned();
    let text = |name: &str| {
        let mut lines = header
            .lines()
            .take_while(|line| !line.starts_with("end_head"))
            .map(str::split_whitespace);
        lines.find_map(|mut words| if words.next() == Some(name) { words.nth(1) } else { None })
    };
    let number = |name| {
        text(name).and_then(|value| value.parse::<f64>().ok()).map(|value| value.round() as u64)
    };

    let named = text("sample_coding").unwrap_or("pcm");
    let byte_format = text("sample_byte_format").unwrap_or("01");
    if let Some(codec) = ["wavpack", "shortpack"]
        .into_iter()
        .find(|codec| named.contains(codec) || byte_format.contains(codec))
    {
        return Err(Error::codec_of("sph2pipe -f wav INPUT OUTPUT.wav", format!("SPHERE {codec}")));
    }
    let sample_rate = number("sample_rate")
        .ok_or_else(|| Error::content("the SPHERE header has no sample_rate"))?;
    let channels = number("channel_count").unwrap_or(1);
    let count = number("sample_count").filter(|&count| count > 0);
    if named.contains("shorten") || byte_format.contains("shorten") {
        let stream = Stream::open(file, start)?;
        require!(
            stream.channels() == channels,
            "the SPHERE header says {channels} channels, but the shorten data has {}",
            stream.channels()
        );
        // Its bytes would pass for 8-bit PCM.
        if named.contains("law") && !stream.is_mu_law() {
            return Err(Error::codec(format_args!("SPHERE `{}`", named.escape_debug())));
        }
        let mut track = stream.track("SPHERE", sample_rate);
        // Some two-channel corpora count the samples of both.
        track.promised = count.map(|count| (count / channels) as f64 / sample_rate as f64);
        return Ok(Content::Packets(track));
    }

    let coding = match named {
        "pcm" if byte_format == "mu-law" => Coding::MuLaw,
        "pcm" => Coding::signed(number("sample_n_bytes").unwrap_or(2))?,
        "ulaw" | "mu-law" => Coding::MuLaw,
        "alaw" | "a-law" => Coding::ALaw,
        other => return Err(Error::codec(format_args!("SPHERE `{}`", other.escape_debug()))),
    };
    let len =
        count.map(|count| count.saturating_mul(channels).saturating_mul(coding.bytes() as u64));
    let order = if byte_format.starts_with('0') { Order::Little } else { Order::Big };
    let pcm = Pcm { sample_rate, channels, coding, order };
    Ok(Content::Samples(Layout { format: "SPHERE", pcm, start, len }))
}
