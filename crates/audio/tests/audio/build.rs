//! Files built in code, from the formats' specifications.

use cepstra_audio::{Audio, AudioReader, ReadOptions, Result};
pub use cepstra_testkit::files::{fields, number, save};
use cepstra_testkit::signals::noise;

/// Samples that every coding of 8 bits or more holds exactly.
pub fn samples() -> Vec<f64> {
    noise(1001, 1).iter().map(|x| (x * 256.0).floor() / 128.0).collect()
}

pub fn decode(bytes: &[u8]) -> Result<Audio<f64>> {
    decode_with(bytes, |_| {})
}

pub fn decode_with(bytes: &[u8], change: impl FnOnce(&mut ReadOptions)) -> Result<Audio<f64>> {
    let mut options = ReadOptions::default();
    change(&mut options);
    AudioReader::from_reader(bytes, &options)?.read_all()
}

pub fn pcm(len: usize, big: bool) -> Vec<u8> {
    samples()
        .iter()
        .flat_map(|x| number(((x * 128.0) as i64 as u64) << (8 * len - 8), len, big))
        .collect()
}

pub fn chunk(id: &str, body: &[u8], big: bool) -> Vec<u8> {
    [id.as_bytes(), &number(body.len() as u64, 4, big), body, &vec![0; body.len() % 2]].concat()
}

pub fn fmt(tag: u64, channels: u64, bytes: u64, big: bool) -> Vec<u8> {
    fields(
        &[
            (tag, 2),
            (channels, 2),
            (16_000, 4),
            (16_000 * channels * bytes, 4),
            (channels * bytes, 2),
            (8 * bytes, 2),
        ],
        big,
    )
}

pub fn riff(signature: &str, chunks: &[Vec<u8>]) -> Vec<u8> {
    chunk(signature, &[b"WAVE", &chunks.concat()[..]].concat(), signature == "RIFX")
}

pub fn wav(fmt: &[u8], data: &[u8]) -> Vec<u8> {
    riff("RIFF", &[chunk("fmt ", fmt, false), chunk("data", data, false)])
}

pub fn plain_wav() -> Vec<u8> {
    wav(&fmt(1, 1, 2, false), &pcm(2, false))
}

pub fn rf64() -> Vec<u8> {
    let sizes = chunk("ds64", &fields(&[(0, 8), (2002, 8), (1001, 8), (0, 4)], false), false);
    riff(
        "RF64",
        &[
            sizes,
            chunk("fmt ", &fmt(1, 1, 2, false), false),
            [b"data\xff\xff\xff\xff", &pcm(2, false)[..], b"junk\0\0\0\0"].concat(),
        ],
    )
}

pub fn aiff(compression: &str, bytes: u64, data: &[u8]) -> Vec<u8> {
    // 16000 is 0xFA00 × 2⁻², as an 80-bit float.
    let common = fields(&[(1, 2), (1001, 4), (8 * bytes, 2), (0x400C, 2), (0xFA00 << 48, 8)], true);
    let kind = if compression.is_empty() { "AIFF" } else { "AIFC" };
    let chunks = [
        chunk("COMM", &[&common, compression.as_bytes()].concat(), true),
        chunk("SSND", &[&[0; 8], data].concat(), true),
    ];
    chunk("FORM", &[kind.as_bytes(), &chunks.concat()].concat(), true)
}

pub fn au(len: u64) -> Vec<u8> {
    [
        b".snd",
        &fields(&[(28, 4), (len, 4), (3, 4), (16_000, 4), (1, 4), (0, 4)], true)[..],
        &pcm(2, true),
    ]
    .concat()
}

pub fn sphere(coding: &str, order: &str, data: &[u8]) -> Vec<u8> {
    let header = format!(
        "NIST_1A\n   1024\nsample_rate -i 16000\nsample_n_bytes -i 2\nsample_byte_format -s2 {order}\nsample_coding -s3 {coding}\nend_head\n"
    );
    [format!("{header:1024}").as_bytes(), data].concat()
}

pub fn wave64() -> Vec<u8> {
    let chunk = |name: &str, body: &[u8]| {
        let padding = vec![0; body.len().next_multiple_of(8) - body.len()];
        [name.as_bytes(), &[0xF3; 12], &number(24 + body.len() as u64, 8, false), body, &padding]
            .concat()
    };
    let head = [&b"riff\x2E\x91\xCF\x11"[..], &[0; 16], b"wave", &[0xF3; 12]].concat();
    [
        head,
        chunk("fmt ", &fmt(1, 1, 2, false)),
        chunk("junk", b"odd"),
        chunk("data", &pcm(2, false)),
    ]
    .concat()
}

pub fn caf(data_len: u64) -> Vec<u8> {
    let rate = number(16_000_f64.to_bits(), 8, true);
    let format = fields(&[(0, 4), (3, 4), (1, 4), (1, 4), (24, 4)], true);
    let data = [b"data", &number(data_len, 8, true)[..], &[0; 4], &pcm(3, true)].concat();
    [b"caff\0\x01\0\0desc", &number(32, 8, true)[..], &rate, b"lpcm", &format, &data].concat()
}

pub fn mp3_in_wav() -> Vec<u8> {
    let file = encoded("mp3");
    let first_frame = file.iter().position(|&byte| byte == 0xFF).unwrap();
    wav(&fmt(0x55, 1, 0, false), &file[first_frame..])
}

/// [`samples`] in SPHERE, as shorten's first differences with the 8 low bits dropped.
pub fn shortened() -> Vec<u8> {
    let rice = |value: usize, width: usize| {
        format!("{}{:b}", "0".repeat(value >> width), value % (1 << width) + (1 << width))
    };
    let long = |value| rice(10, 2) + &rice(value, 10);
    let mut bits = [5, 1, 256, 0, 0, 0].map(long).concat() + &rice(6, 2) + &rice(8, 2);
    let mut previous = 0;
    for block in samples().chunks(256) {
        bits += &[rice(5, 2), long(block.len()), rice(1, 2), rice(6, 3)].concat();
        for value in block.iter().map(|x| (x * 128.0) as isize) {
            let step = value - std::mem::replace(&mut previous, value);
            bits += &rice((if step < 0 { -2 * step - 1 } else { 2 * step }) as usize, 7);
        }
    }
    bits += &rice(4, 2);
    bits += &"0".repeat(bits.len().next_multiple_of(32) - bits.len());
    sphere("pcm,embedded-shorten-v2.00", "01", &[b"ajkg\x02", &packed(&bits)[..]].concat())
}

/// The bytes that a text of zeros and ones spells.
pub fn packed(bits: &str) -> Vec<u8> {
    bits.as_bytes()
        .chunks(8)
        .map(|bits| bits.iter().fold(0, |byte, bit| 2 * byte + bit % 2))
        .collect()
}

pub fn htk_waveform() -> Vec<u8> {
    [fields(&[(1001, 4), (625, 4), (2, 2), (0, 2)], true), pcm(2, true)].concat()
}

/// The sample sentence, as ffmpeg encodes it.
pub fn encoded(extension: &str) -> Vec<u8> {
    stored(&format!("synthetic-speech.{extension}"))
}

pub fn stored(name: &str) -> Vec<u8> {
    std::fs::read(format!("{}/tests/data/{name}", env!("CARGO_MANIFEST_DIR"))).unwrap()
}

/// What those files were made from.
pub fn sentence(len: usize) -> Vec<f64> {
    cepstra_audio::load("../../samples/synthetic-speech.wav").unwrap().samples[..len].into()
}

/// The sentence is rich in noise, of which lossy codecs keep little. Still they stay within this
/// [`distance`], where silence gives 1 and a shift by one sample 1.4.
pub const LOSSY: f64 = 0.8;

/// The size of the difference, as a share of that of `expected`.
pub fn distance(actual: &[f64], expected: &[f64]) -> f64 {
    assert_eq!(actual.len(), expected.len());
    let error: f64 = actual.iter().zip(expected).map(|(a, b)| (a - b).powi(2)).sum();
    (error / expected.iter().map(|x| x * x).sum::<f64>()).sqrt()
}

/// The compressed files, and PCM in packets.
pub fn packet_files() -> Vec<Vec<u8>> {
    let whole = ["flac", "mp3", "m4a", "ogg", "opus", "webm", "mp2", "aac", "mp4"].map(encoded);
    let others = "short.caf short.mov short.oga short.wav second-track.mka surround.ogg \
        surround.m4a surround.opus stereo-44100.mp3";
    whole
        .into_iter()
        .chain(others.split(' ').map(stored))
        .chain([shortened(), mp3_in_wav()])
        .collect()
}
