use cepstra_core::{
    Edges, FrameConfig, Framing, Isa, Length, Padding, Pipeline, PipelineBuilder, SignalConfig,
};
use cepstra_testkit::signals::noise;
use cepstra_testkit::{assert_close, assert_refused, seeded};
use proptest::prelude::*;
use proptest::sample::select;

pub fn unchanged() -> SignalConfig {
    let mut signal = SignalConfig::default();
    signal.pre_emphasis = 0.0;
    signal
}

pub fn framing(length: usize, hop: usize, edges: Edges, padding: Padding) -> Framing {
    let mut frame = FrameConfig::default();
    (frame.length, frame.hop) = (Length::Samples(length), Length::Samples(hop));
    (frame.edges, frame.padding) = (edges, padding);
    frame.framing(16_000).unwrap()
}

fn frames_only(
    signal: &SignalConfig,
    length: usize,
    hop: usize,
    edges: Edges,
    padding: Padding,
) -> Pipeline<f64> {
    PipelineBuilder::new(signal, framing(length, hop, edges, padding)).unwrap().build()
}

/// The frames of `x`, pushed in pieces of `chunk` samples.
pub fn streamed(pipeline: &mut Pipeline<f64>, x: &[f64], chunk: usize) -> Vec<f64> {
    let mut all = Vec::new();
    for piece in x.chunks(chunk) {
        pipeline.push(piece, &mut |frames| all.extend_from_slice(frames)).unwrap();
    }
    pipeline.finish(&mut |frames| all.extend_from_slice(frames));
    all
}

pub fn extended(x: &[f64], mut i: i64, padding: Padding) -> f64 {
    let n = x.len() as i64;
    while !(0..n).contains(&i) {
        i = match padding {
            Padding::Reflect if n == 1 => 0,
            Padding::Reflect => {
                if i < 0 {
                    -i
                } else {
                    2 * n - 2 - i
                }
            }
            Padding::Symmetric => {
                if i < 0 {
                    -i - 1
                } else {
                    2 * n - 1 - i
                }
            }
            Padding::Edge => i.clamp(0, n - 1),
            _ => return 0.0,
        };
    }
    x[i as usize]
}

/// The start of each frame, found by stepping through the signal.
pub fn starts(n: i64, length: i64, hop: i64, edges: Edges) -> Vec<i64> {
    let from = |first: i64| (0..).map(move |t| first + t * hop);
    let inside =
        |pad: i64| from(-pad).take_while(|start| start + length <= n + pad).collect::<Vec<_>>();
    match edges {
        _ if n == 0 => vec![],
        Edges::Snip => inside(0),
        Edges::PadLast => {
            from(0).take_while(|&start| start == 0 || start - hop + length < n).collect()
        }
        Edges::OneMore => from(0).take(inside(0).len() + 1).filter(|&start| start < n).collect(),
        Edges::Centred => inside(length / 2),
        Edges::CentredDropLast => {
            inside(length / 2).split_last().map_or(vec![], |(_, rest)| rest.to_vec())
        }
        Edges::MidHop => from(hop / 2 - length / 2).take(((n + hop / 2) / hop) as usize).collect(),
        _ => inside((length - hop) / 2),
    }
}

pub const EDGES: [Edges; 7] = [
    Edges::Snip,
    Edges::PadLast,
    Edges::OneMore,
    Edges::Centred,
    Edges::CentredDropLast,
    Edges::MidHop,
    Edges::MidHopWhole,
];

pub const PADDINGS: [Padding; 4] =
    [Padding::Zeros, Padding::Reflect, Padding::Symmetric, Padding::Edge];

proptest! {
    #![proptest_config(seeded(3000))]

    #[test]
    fn frames_are_cut_from_the_padded_signal(
        n in prop_oneof![0..30_usize, 0..900_usize],
        length in 1..60_usize,
        hop in 1..40_usize,
        chunk in 1..200_usize,
        edges in select(&EDGES),
        padding in select(&PADDINGS),
        isa in select(Isa::available()),
    ) {
        let x = noise(n, 1);
        let mut signal = unchanged();
        signal.pre_emphasis = 0.5;
        let y: Vec<f64> = (0..n).map(|i| x[i] - if i == 0 { 0.0 } else { 0.5 * x[i - 1] }).collect();
        let starts = starts(n as i64, length as i64, hop as i64, edges);
        let expected: Vec<f64> = starts.iter().flat_map(|&s| s..s + length as i64).map(|i| extended(&y, i, padding)).collect();

        let mut pipeline = frames_only(&signal, length, hop, edges, padding);
        pipeline.set_isa(isa);
        prop_assert_eq!(pipeline.frame_count(n), starts.len());
        prop_assert_eq!(&pipeline.extract(&x).unwrap().into_vec(), &expected);
        prop_assert_eq!(streamed(&mut pipeline, &x, chunk), expected);
    }

    #[test]
    fn an_extended_signal_moves_and_counts_the_frames(
        n in prop_oneof![1..30_usize, 1..900_usize],
        length in 1..60_usize,
        hop in 1..40_usize,
        extend in [-300..300, -300..300],
        chunk in 1..200_usize,
        edges in select(&EDGES),
        padding in select(&PADDINGS),
    ) {
        let x = noise(n, 1);
        let [before, after] = extend.map(i64::from);
        let starts = starts((n as i64 + before + after).max(0), length as i64, hop as i64, edges);
        let positions = starts.iter().flat_map(|&start| start..start + length as i64);
        let expected: Vec<f64> = positions.map(|i| extended(&x, i - before, padding)).collect();

        let mut frame = FrameConfig::default();
        frame.length = Length::Samples(length);
        frame.hop = Length::Samples(hop);
        frame.edges = edges;
        frame.padding = padding;
        frame.extend = extend;
        let mut pipeline = PipelineBuilder::new(&unchanged(), frame.framing(16_000).unwrap()).unwrap().build();
        prop_assert_eq!(&pipeline.extract(&x).unwrap().into_vec(), &expected);
        prop_assert_eq!(streamed(&mut pipeline, &x, chunk), expected);
    }
}

#[test]
fn times_round_half_up() {
    let mut frame = FrameConfig::default();
    let framing = frame.framing(22_050).unwrap();
    assert_eq!((framing.length(), framing.hop()), (551, 221));
    frame.length = "25.6ms".parse().unwrap();
    assert_eq!(frame.framing(16_000).unwrap().length(), 410);
    assert_refused("25".parse::<Length>(), &["unit"]);
}

#[test]
fn dither_has_its_level_and_repeats_with_its_seed() {
    let mut signal = unchanged();
    signal.dither = 2.0;
    let run = |signal: &SignalConfig| {
        frames_only(signal, 100, 100, Edges::Snip, Padding::Zeros)
            .extract(&vec![0.0; 40_000])
            .unwrap()
            .into_vec()
    };
    let first = run(&signal);
    assert_close(&[(first.iter().map(|x| x * x).sum::<f64>() / 4e4).sqrt()], &[2.0], 1, 0.03);
    assert_eq!(first, run(&signal));
    signal.seed = 1;
    assert_ne!(first, run(&signal));
}

#[test]
fn a_bad_sample_is_named_and_the_stream_goes_on() {
    for (isa, bad) in Isa::available()
        .into_iter()
        .flat_map(|isa| [f64::NAN, f64::INFINITY, -1e13].map(|bad| (isa, bad)))
    {
        for position in [0, 17, 99] {
            let mut pipeline = frames_only(&unchanged(), 4, 4, Edges::Snip, Padding::Zeros);
            pipeline.set_isa(isa);
            let (mut piece, mut output) = (vec![9.0; 100], Vec::new());
            piece[position] = bad;
            let mut keep = |frames: &[f64]| output.extend_from_slice(frames);
            pipeline.push(&[1.0, 2.0], &mut keep).unwrap();
            assert_refused(
                pipeline.push(&piece, &mut keep),
                &[&format!("sample {} ", position + 2)],
            );
            pipeline.push(&[3.0, 4.0], &mut keep).unwrap();
            assert_eq!(output, [1.0, 2.0, 3.0, 4.0]);
        }
    }
}
