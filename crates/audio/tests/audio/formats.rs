use std::io::Cursor;

use cepstra_audio::{AudioReader, Channel, LengthFrom, RawFormat, ReadOptions};
use cepstra_testkit::signals::noise;
use cepstra_testkit::{assert_close, assert_refused};

use crate::build::*;

#[track_caller]
fn assert_clean(name: &str, file: &[u8]) {
    let audio = decode(file).unwrap_or_else(|error| panic!("{name}: {error}"));
    assert!(
        audio.samples == samples() && audio.sample_rate == 16_000,
        "{name}: {} samples",
        audio.samples.len()
    );
    assert_eq!(audio.warnings, [""; 0], "{name}");
}

fn with(mut file: Vec<u8>, at: usize, value: u32) -> Vec<u8> {
    file[at..at + 4].copy_from_slice(&value.to_le_bytes());
    file
}

const ID3V2: &[u8] = b"ID3\x03\0\0\0\0\0\x04TIT2";

fn id3v1() -> Vec<u8> {
    format!("{:\0<128}", "TAGtitle").into()
}

#[test]
fn every_container_and_coding_gives_the_same_samples() {
    for bytes in 2..=4 {
        assert_clean("pcm", &wav(&fmt(1, 1, bytes, false), &pcm(bytes as usize, false)));
        assert_clean(
            "rifx",
            &riff(
                "RIFX",
                &[
                    chunk("fmt ", &fmt(1, 1, bytes, true), true),
                    chunk("data", &pcm(bytes as usize, true), true),
                ],
            ),
        );
        assert_clean("aiff", &aiff("", bytes, &pcm(bytes as usize, true)));
    }
    assert_clean(
        "unsigned",
        &wav(
            &fmt(1, 1, 1, false),
            &pcm(1, false).iter().map(|byte| byte ^ 0x80).collect::<Vec<_>>(),
        ),
    );
    assert_clean("odd aiff", &aiff("", 1, &pcm(1, true)));
    assert_clean(
        "f32",
        &wav(
            &fmt(3, 1, 4, false),
            &samples().iter().flat_map(|&x| (x as f32).to_le_bytes()).collect::<Vec<_>>(),
        ),
    );
    let extensible = [
        fmt(0xFFFE, 1, 8, false),
        fields(&[(22, 2), (64, 2), (4, 4), (3, 4), (0, 8), (0, 4)], false),
    ]
    .concat();
    assert_clean(
        "f64",
        &wav(&extensible, &samples().iter().flat_map(|x| x.to_le_bytes()).collect::<Vec<_>>()),
    );
    assert_clean("rf64", &rf64());
    assert_clean("aifc", &aiff("sowt", 2, &pcm(2, false)));
    assert_clean("au", &au(2002));
    assert_clean("piped au", &au(0xFFFF_FFFF));
    assert_clean("sphere", &sphere("pcm", "01", &pcm(2, false)));
    assert_clean("big sphere", &sphere("pcm", "10", &pcm(2, true)));
    assert_clean("htk", &htk_waveform());
    assert_clean("wave64", &wave64());
    assert_clean("caf", &caf(3007));
    assert_clean("piped caf", &caf(u64::MAX));
    assert_clean("shorten", &shortened());
}

#[test]
fn g711_has_the_standards_values() {
    let codes = [0x00, 0x80, 0xFF, 0xEF, 0x55, 0xD5, 0x2A, 0xAA];
    let values = |file: Vec<u8>| {
        decode(&file).unwrap().samples.iter().map(|x| x * 32768.0).collect::<Vec<_>>()
    };
    for file in [wav(&fmt(7, 1, 1, false), &codes[..4]), sphere("ulaw", "1", &codes[..4])] {
        assert_eq!(values(file), [-32124.0, 32124.0, 0.0, 132.0]);
    }
    for file in [wav(&fmt(6, 1, 1, false), &codes[4..]), sphere("alaw", "1", &codes[4..])] {
        assert_eq!(values(file), [-8.0, 8.0, -32256.0, 32256.0]);
    }
}

#[test]
fn untidy_wav_files_give_the_clean_result() {
    let (format, data) =
        (chunk("fmt ", &fmt(1, 1, 2, false), false), chunk("data", &pcm(2, false), false));
    let list = chunk("LIST", b"INFOISFT\x01\0\0\0x", false);
    for size in [0, 0xFFFF_FFFF, 0x7FFF_F000] {
        let piped = with(with(plain_wav(), 4, size), 40, size);
        for tail in [&[][..], &[7], &list, &id3v1(), ID3V2, &[&list[..], &id3v1()].concat()] {
            assert_clean(
                &format!("size {size:#x} and a tail of {}", tail.len()),
                &[&piped, tail].concat(),
            );
        }
    }
    assert_clean("wrong riff size", &with(plain_wav(), 4, 100));
    assert_clean(
        "odd chunk",
        &riff("RIFF", &[chunk("what", b"odd", false), format.clone(), data.clone(), list]),
    );
    assert_clean(
        "odd chunk, unpadded",
        &riff("RIFF", &[format.clone(), b"what\x03\0\0\0odd".into(), data.clone()]),
    );
    assert_clean("fmt last", &riff("RIFF", &[data, format]));
    assert_clean("long fmt", &wav(&[fmt(1, 1, 2, false), vec![0; 34]].concat(), &pcm(2, false)));
    assert_clean("stray byte", &wav(&fmt(1, 1, 2, false), &[pcm(2, false), vec![9]].concat()));
    assert_clean("padded tag", &[ID3V2, &[0; 50], &plain_wav()].concat());
    assert_clean("header again", &[plain_wav(), plain_wav()[..44].into()].concat());
    assert_clean("tags", &[ID3V2, &plain_wav(), &id3v1()].concat());
}

#[test]
fn a_truncated_file_gives_what_it_has_with_a_warning() {
    let audio = decode(&plain_wav()[..44 + 601]).unwrap();
    assert_eq!(audio.samples, samples()[..300]);
    assert_eq!(audio.warnings, ["the file is truncated: it has 300 of its 1001 samples"]);
    for extension in ["flac", "mp3", "ogg"] {
        let file = encoded(extension);
        let (whole, part) = (decode(&file).unwrap(), decode(&file[..file.len() * 9 / 10]).unwrap());
        assert!(
            part.samples.len() > 2000 && whole.samples.starts_with(&part.samples),
            "{extension}"
        );
        assert!(part.warnings.concat().contains("truncated"), "{extension}");
    }
}

#[test]
fn compressed_files_have_the_originals_length_and_timing() {
    let original = &cepstra_audio::load::<f64>("../../samples/synthetic-speech.wav")
        .unwrap()
        .samples[..12_345];
    let error = |a: &[f64], b: &[f64]| a.iter().zip(b).map(|(a, b)| (a - b).powi(2)).sum::<f64>();
    for extension in ["flac", "mp3", "m4a", "ogg"] {
        let tagged = if extension == "m4a" {
            encoded(extension)
        } else {
            [ID3V2, &encoded(extension), &id3v1()].concat()
        };
        let audio = decode(&tagged).unwrap();
        assert_eq!((audio.samples.len(), audio.warnings), (original.len(), vec![]), "{extension}");
        // A lossy file is not the original, but it is far nearer to it than to any shift of it.
        let shifted = [1, 2, 576, 1024, 1105].map(|by| {
            error(&audio.samples[by..], original).min(error(&audio.samples, &original[by..]))
        });
        assert!(
            shifted.iter().all(|&shifted| 3.0 * error(&audio.samples, original) < shifted),
            "{extension}"
        );
    }
    assert_eq!(decode(&encoded("flac")).unwrap().samples, original);
}

#[test]
fn a_codec_that_we_lack_is_named_with_a_command() {
    assert_refused(
        decode(&sphere("pcm,embedded-wavpack-1.0", "01", b"wvpk")),
        &["wavpack", "sph2pipe"],
    );
    assert_refused(decode(&wav(&fmt(0x31, 1, 1, false), &[0; 65])), &["GSM", "ffmpeg -i"]);
    assert_refused(decode(b"#!AMR\n\x3c"), &["AMR", "ffmpeg -i"]);
    assert_refused(decode(&pcm(2, false)), &["no header", "rate"]);
    assert_refused(decode(b""), &["empty"]);
}

#[test]
fn lists_and_feature_files_that_start_like_media_are_not_audio() {
    let folder = tempfile::tempdir().unwrap();
    let htk = [fields(&[(442, 4), (100_000, 4), (4, 2), (9, 2)], true), vec![0; 4 * 442]].concat();
    // Every packet of MPEG-TS starts with a G, and has as many bytes as four of these lines.
    let list = format!("{:x<46}\n", "G:/corpus/").repeat(40);
    for content in [&htk[..], list.as_bytes(), b"TTA1/a.wav\n", b"the_mdata/a.wav\n"] {
        assert!(!cepstra_audio::is_audio(save(&folder, "file", content)));
    }
    assert!(cepstra_audio::is_audio(save(&folder, "file", b"TTA1\x01\0")));
}

#[test]
fn claims_beyond_the_limits_are_refused() {
    assert_refused(decode(&wav(&fmt(1, 2000, 2, false), &[0; 4000])), &["2000 channels", "1024"]);
    assert_refused(decode(&with(plain_wav(), 24, 4_000_000_000)), &["4000000000 Hz", "768000"]);
    assert_refused(decode(b"NIST_1A\n9999999999\n"), &["9999999999 bytes"]);
}

#[test]
fn channels_are_averaged_or_picked() {
    let mut file = Cursor::new(Vec::new());
    let spec = hound::WavSpec {
        channels: 3,
        sample_rate: 8000,
        bits_per_sample: 24,
        sample_format: hound::SampleFormat::Int,
    };
    let mut writer = hound::WavWriter::new(&mut file, spec).unwrap();
    [1 << 22, 1 << 21, 0, 0, 0, -3 << 20]
        .into_iter()
        .for_each(|sample| writer.write_sample(sample).unwrap());
    writer.finalize().unwrap();
    let read = |channel| {
        let mut options = ReadOptions::default();
        options.channel = channel;
        AudioReader::from_reader(&file.get_ref()[..], &options)
            .and_then(|mut reader| reader.read_all::<f32>())
            .map(|audio| audio.samples)
    };
    assert_eq!(read(Channel::Mean).unwrap(), [0.25, -0.125]);
    assert_eq!(read(Channel::Index(2)).unwrap(), [0.0, -0.375]);
    assert_refused(read(Channel::Index(3)), &["no channel 3"]);
}

/// The sentence as floats, with a gain for each channel.
fn floats(gains: &[f64]) -> Vec<u8> {
    let moment = |x: f64| gains.iter().flat_map(move |gain| (gain * x).to_le_bytes());
    let data: Vec<u8> = sentence(8000).into_iter().flat_map(moment).collect();
    wav(&fmt(3, gains.len() as u64, 8, false), &data)
}

#[test]
fn of_channels_that_cancel_the_first_is_taken() {
    let audio = decode(&floats(&[1.0, -0.95])).unwrap();
    assert_eq!(audio.samples, sentence(8000));
    assert!(audio.notes.concat().contains("cancel") && audio.warnings.is_empty());
    let mean = decode_with(&floats(&[1.0, -1.0]), |own| own.channel = Channel::Mean).unwrap();
    assert_eq!(mean.samples, [0.0; 8000]);
    for ordinary in [&[1.0, 1.0][..], &[1.0, 0.0], &[0.0, 0.0], &[1.0, -0.3], &[4.0]] {
        let gain = ordinary.iter().sum::<f64>() / ordinary.len() as f64;
        let expected: Vec<f64> = sentence(8000).iter().map(|x| gain * x).collect();
        assert_close(&decode(&floats(ordinary)).unwrap().samples, &expected, 8000, 1e-12);
    }
}

#[test]
fn cancelling_is_seen_beside_a_loud_click_or_a_stretch_that_does_not_cancel() {
    let quiet = noise(16_000, 1).into_iter().map(|x| [0.001 * x, -0.001 * x]);
    let click = [[0.9, -0.9]].into_iter().chain(quiet.clone().take(4000));
    let joined = noise(16_000, 2).into_iter().map(|x| [x, x]).chain(quiet);
    for moments in [Vec::from_iter(click), Vec::from_iter(joined)] {
        let data: Vec<u8> = moments.iter().flatten().flat_map(|x| x.to_le_bytes()).collect();
        let first = Vec::from_iter(moments.iter().map(|moment| moment[0]));
        assert_eq!(decode(&wav(&fmt(3, 2, 8, false), &data)).unwrap().samples, first);
    }
    // The two sides of a call, in a long pause and then with one speaking.
    let call = [[0xD5, 0x55].repeat(16_000), [0xD5, 0xAA, 0xD5, 0x2A].repeat(4000)].concat();
    assert_eq!(decode(&wav(&fmt(6, 2, 1, false), &call)).unwrap().notes, [""; 0]);
}

#[test]
fn floats_far_beyond_full_scale_need_their_scale() {
    let file = floats(&[32768.0]);
    assert_refused(decode(&file), &["full_scale = 32768"]);
    let scaled = decode_with(&file, |own| own.corrections.full_scale = Some(32768.0));
    assert_eq!(scaled.unwrap().samples, sentence(8000));
}

#[test]
fn bytes_in_memory_are_read_from_where_the_reader_stands() {
    let bytes = [&b"other data"[..], &encoded("m4a")].concat();
    let mut cursor = Cursor::new(&bytes);
    cursor.set_position(10);
    let mut reader = AudioReader::from_seekable(&mut cursor, &ReadOptions::default()).unwrap();
    assert_eq!(reader.read_all().unwrap(), decode(&encoded("m4a")).unwrap());
    cursor.set_position(bytes.len() as u64);
    assert_refused(AudioReader::from_seekable(cursor, &ReadOptions::default()), &["at its end"]);
}

#[test]
fn a_stated_format_is_for_files_with_no_header() {
    let mut options = ReadOptions::default();
    options.raw = Some(RawFormat::new(16_000, 1, "s24be").unwrap());
    assert_eq!(
        AudioReader::from_reader(&encoded("mp3")[..], &options).unwrap().info().format,
        "MP3"
    );
    for file in [pcm(3, true), plain_wav()] {
        assert_eq!(
            AudioReader::from_reader(&file[..], &options)
                .unwrap()
                .read_all::<f64>()
                .unwrap()
                .samples,
            samples()
        );
    }
}

#[test]
fn parts_can_be_selected_in_any_order() {
    let joined = [encoded("mp3"), stored("stereo-44100.mp3"), plain_wav()].concat();
    for file in packet_files().into_iter().chain([plain_wav(), joined]) {
        let whole = decode(&file).unwrap().samples;
        let len = whole.len();
        let mut reader = AudioReader::from_reader(&file[..], &ReadOptions::default()).unwrap();
        for (start, end) in
            [(len * 3 / 4, len - 9), (500, 900), (3, 600), (990, usize::MAX), (len - 1, len)]
        {
            assert_eq!(reader.select(start as u64, end as u64).unwrap(), whole.len() as u64);
            assert_eq!(
                reader.read_all::<f64>().unwrap().samples,
                whole[start..end.min(whole.len())]
            );
        }
    }
}

#[test]
fn audio_beyond_what_a_header_counts_is_not_lost_in_silence() {
    assert!(decode(&encoded("mp3").repeat(3)).unwrap().samples.len() >= 3 * 12_345);
    let undercounted = with(plain_wav(), 40, 200);
    assert_refused(decode(&undercounted), &["1802 bytes follow", "length_from"]);
    for (source, len) in [(LengthFrom::Header, 100), (LengthFrom::File, 1001)] {
        let audio = decode_with(&undercounted, |own| own.corrections.length_from = Some(source));
        assert_eq!(audio.unwrap().samples, samples()[..len]);
    }
    let mut ogg = encoded("ogg");
    let middle = ogg.len() * 3 / 4;
    ogg[middle..middle + 20].fill(0);
    assert!(decode(&ogg).unwrap().warnings.concat().contains("damaged"));
}
