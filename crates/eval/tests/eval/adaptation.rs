use cepstra_eval::*;
use cepstra_features::{Extractor, Preset};
use cepstra_testkit::assert_close;
use cepstra_testkit::signals::{noise, resonate, single};

use crate::recognisers::{corpus, examples, small_hmm, spoken};

#[test]
fn mllr_recovers_an_affine_shift_and_backs_off_with_little_data() {
    let hmm = small_hmm().train(&examples(&corpus(0..60))).unwrap();
    let map = |[x, y]: [f64; 2]| [0.9 * x + 0.15 * y + 0.4, -0.1 * x + 1.1 * y - 0.3];
    let clips: Vec<_> =
        (100..160).map(|seed| (spoken(seed as usize % 3, seed, map), seed as usize % 3)).collect();
    let clips: Vec<_> = clips.iter().map(|(utterance, label)| (utterance, *label)).collect();
    let expected: Vec<f64> = hmm.means().iter().flat_map(|mean| map([mean[0], mean[1]])).collect();
    for classes in [RegressionClasses::One, RegressionClasses::SpeechAndSilence] {
        assert_close(&hmm.adapt(&clips, classes).unwrap().means().concat(), &expected, 2, 0.07);
    }

    // One clip: 50 to 75 frames in all, and under 50 of speech or of silence.
    assert_eq!(
        hmm.adapt(&clips[..1], RegressionClasses::SpeechAndSilence).unwrap().means(),
        hmm.means()
    );
    let (clip, label) = clips[0];
    let diagonal = hmm.adapt(&clips[..1], RegressionClasses::One).unwrap();
    assert!(
        diagonal.log_likelihood(clip, label).unwrap() > hmm.log_likelihood(clip, label).unwrap()
    );
    assert!(diagonal.means().concat().iter().all(|mean| mean.is_finite()));
}

#[test]
fn mllr_of_variances_finds_how_much_more_each_value_varies() {
    let clip = |seed: u64, spreads: [f64; 2]| {
        let values = noise(400, seed).into_iter().zip(spreads.into_iter().cycle());
        let values: Vec<f64> = values.map(|(x, spread)| x * spread).collect();
        Utterance::whole(Features::new(single(&values), 2).unwrap())
    };
    let mut config = HmmConfig::default();
    (config.states, config.mixtures, config.silence) = (1, 1, false);
    let training: Vec<_> = (0..20).map(|seed| (clip(seed, [1.0, 1.0]), 0)).collect();
    let hmm = config.train(&examples(&training)).unwrap();
    let clips: Vec<_> = (20..40).map(|seed| clip(seed, [2.0, 0.5])).collect();
    let clips: Vec<_> = clips.iter().map(|clip| (clip, 0)).collect();
    let adapted = hmm.adapt_variances(&clips, RegressionClasses::One).unwrap();
    // Uniform noise has a variance of 1/12.
    assert_close(&adapted.variances().concat(), &[4.0 / 12.0, 0.25 / 12.0], 2, 0.01);
    assert_eq!(adapted.means(), hmm.means());
}

#[test]
fn a_known_vocal_tract_warp_is_recovered() {
    // Three whispered vowels in a row, from a tract whose resonances are all `scale` times as high.
    let word = |scale: f64, warp: f64, seed: u64| {
        let vowel = |formants: [f64; 3]| {
            formants.iter().fold(noise(3200, seed), |signal, hz| {
                resonate(&signal, hz * scale, 90.0 * scale, 16e3)
            })
        };
        let samples = [[700.0, 1200.0, 2600.0], [300.0, 2300.0, 3000.0], [450.0, 900.0, 2400.0]]
            .map(vowel)
            .concat();
        let mut config = Preset::Mfcc.config();
        config.apply_toml(&format!("vtln.warp = {warp}\nnormalise.moments = 'mean'")).unwrap();
        Utterance::whole(
            Extractor::new(&config, 16_000).unwrap().extract(&single(&samples)).unwrap(),
        )
    };
    let training: Vec<_> = (0..8).map(|seed| (word(1.0, 1.0, seed), 0)).collect();
    let hmm = small_hmm().train(&examples(&training)).unwrap();
    let warps = [0.88, 0.92, 0.96, 1.0, 1.04, 1.08, 1.12];
    for truth in [0.92, 1.0, 1.08] {
        let candidates =
            warps.map(|warp| (20..22).map(|seed| word(1.0 / truth, warp, seed)).collect());
        assert_eq!(
            warps[select(&candidates, Likelihood::Compensated, |_, clip| hmm
                .log_likelihood(clip, 0))
            .unwrap()],
            truth
        );
    }
}

#[test]
fn shrunken_features_win_only_by_plain_likelihood() {
    let scaled = |scale: f64| {
        vec![Utterance::whole(
            Features::new(
                single(
                    &noise(2000, 1).iter().map(|x| x * scale * 12_f64.sqrt()).collect::<Vec<_>>(),
                ),
                1,
            )
            .unwrap(),
        )]
    };
    let standard_normal = |_, clip: &Utterance| {
        Ok(clip.features().as_slice().iter().map(|&x| -0.5 * f64::from(x * x)).sum())
    };
    let candidates = [0.5, 1.0, 2.0].map(scaled);
    assert_eq!(
        [Likelihood::Plain, Likelihood::Compensated].map(|likelihood| select(
            &candidates,
            likelihood,
            standard_normal
        )
        .unwrap()),
        [0, 1]
    );
}

#[test]
fn lda_recovers_a_class_structure_from_a_singular_scatter() {
    // The classes differ in x − y, under a large noise common to both. The third value repeats the
    // first, and the fourth is constant.
    let classes: Vec<usize> = (0..3000).map(|i| i % 3).collect();
    let frame = |((&class, common), own): ((&usize, f64), f64)| {
        [50.0 * common + class as f64 + own, 50.0 * common, 50.0 * common + class as f64 + own, 7.0]
    };
    let values: Vec<f64> =
        classes.iter().zip(noise(3000, 1)).zip(noise(3000, 2)).flat_map(frame).collect();
    let mut lda = Lda::new(4).unwrap();
    lda.add(&Features::new(single(&values), 4).unwrap(), &classes).unwrap();
    let rows = lda.fit(4).unwrap();
    assert!(rows.concat().iter().all(|weight| weight.is_finite()));
    // Uniform noise has a deviation of 1/√12, which the direction scales to 1.
    let (best, unit) = (&rows[0], 12_f64.sqrt() * rows[0][0].signum());
    assert_close(
        &[(best[0] + best[2]) / unit, best[1] / unit, best[3]],
        &[1.0, -1.0, 0.0],
        3,
        0.03,
    );
}
