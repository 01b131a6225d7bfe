use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};

use cepstra_core::{Edges, Isa, Padding, PipelineBuilder, Transform};
use cepstra_testkit::signals::noise;
use cepstra_testkit::{assert_refused, seeded};
use proptest::prelude::*;
use proptest::sample::select;

use crate::framing::{EDGES, PADDINGS, extended, framing, starts, streamed, unchanged};

proptest! {
    #![proptest_config(seeded(3000))]

    #[test]
    fn joined_frames_share_the_middles_and_the_count_of_the_first(
        n in prop_oneof![0..30_usize, 0..2500_usize],
        lengths in prop::collection::vec(prop_oneof![1..20_usize, 1..300_usize], 2..4),
        paddings in prop::array::uniform3(select(&PADDINGS)),
        hop in 1..30_usize,
        chunk in 1..200_usize,
        edges in select(&EDGES),
        isa in select(Isa::available()),
    ) {
        let x = noise(n, 1);
        let mut expected = Vec::new();
        for start in starts(n as i64, lengths[0] as i64, hop as i64, edges) {
            for (&length, padding) in lengths.iter().zip(paddings) {
                let own = start + lengths[0] as i64 / 2 - length as i64 / 2;
                expected.extend((own..own + length as i64).map(|i| extended(&x, i, padding)));
            }
        }

        let first = framing(lengths[0], hop, edges, paddings[0]);
        let mut builder = PipelineBuilder::new(&unchanged(), first).unwrap();
        for (&length, padding) in lengths.iter().zip(paddings).skip(1) {
            let own = framing(length, hop, Edges::Snip, padding).centred_on(&first);
            builder.join(PipelineBuilder::new(&unchanged(), own).unwrap()).unwrap();
        }
        let mut pipeline = builder.build();
        pipeline.set_isa(isa);
        prop_assert_eq!(pipeline.frame_count(n) * pipeline.values_per_frame(), expected.len());
        prop_assert_eq!(&pipeline.extract(&x).unwrap().into_vec(), &expected);
        prop_assert_eq!(streamed(&mut pipeline, &x, chunk), expected);
    }
}

fn samples_alone() -> PipelineBuilder<f64> {
    PipelineBuilder::new(&unchanged(), framing(1, 1, Edges::Snip, Padding::Zeros)).unwrap()
}

#[test]
fn steps_from_before_a_clone_run_once() {
    let calls = Arc::new(AtomicUsize::new(0));
    let then_times = |builder: &PipelineBuilder<f64>, factor: f64| {
        let calls = calls.clone();
        let step = move |x: &[f64], y: &mut [f64]| {
            calls.fetch_add(1, Ordering::Relaxed);
            y[0] = factor * x[0];
        };
        let mut branch = builder.clone();
        branch.transform(Transform::from_fn(1, 1, step).unwrap()).unwrap();
        branch
    };
    let twice = then_times(&samples_alone(), 2.0);
    let six_times = then_times(&twice, 3.0);
    let mut all = then_times(&twice, 5.0);
    for branch in [then_times(&six_times, 7.0), twice, samples_alone(), six_times] {
        all.join(branch).unwrap();
    }
    let features = all.build().extract(&[1.0, -1.0]).unwrap();
    assert_eq!(features[0], [10.0, 42.0, 2.0, 1.0, 6.0]);
    assert_eq!(features[1], [-10.0, -42.0, -2.0, -1.0, -6.0]);
    // Four different steps, on two frames.
    assert_eq!(calls.load(Ordering::Relaxed), 8);
}

#[test]
fn frames_at_other_times_cannot_be_joined() {
    let elsewhere = framing(3, 1, Edges::Snip, Padding::Zeros);
    let other = PipelineBuilder::new(&unchanged(), elsewhere).unwrap();
    assert_refused(samples_alone().join(other), &["centred on the first"]);
}
