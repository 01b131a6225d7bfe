use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::time::Duration;

use cepstra_features::{Features, Preset};
use cepstra_matching::{Error, Progress, Verdict, find};
use cepstra_testkit::signals::{noise, tone};
use cepstra_testkit::{assert_refused, seeded};
use proptest::prelude::*;
use proptest::sample::select;

use crate::{RATE, changed, edited, extract, speech, unhurried};

#[test]
fn input_that_can_tell_nothing_is_refused_with_the_reason() {
    let config = Preset::Mfcc.config();
    let theirs = extract(&config, &speech());
    let attempt = |samples: &[f64], theirs| find(samples, RATE, theirs, &unhurried(), &());

    let silence = vec![0.0; 30_000];
    let of_silence = extract(&config, &silence);
    assert_refused(attempt(&silence, &of_silence), &["silent", "speech"]);
    assert_refused(attempt(&speech(), &of_silence), &["same in every frame"]);
    assert_refused(attempt(&tone(30_000, 440.0, 16e3), &theirs), &["hardly changes"]);
    assert_refused(attempt(&speech()[..1000], &theirs), &["0.06 s", "too short"]);
    assert_refused(attempt(&[speech(), vec![f64::NAN]].concat(), &theirs), &["is NaN"]);

    let with_nan = edited(&theirs, |t, i, x| if (t, i) == (7, 3) { f64::NAN } else { x });
    assert_refused(attempt(&speech(), &with_nan), &["NaN in row 7, column 3"]);
    let few = Features::new(theirs.as_slice()[..5 * 13].to_vec(), 13).unwrap();
    assert_refused(attempt(&speech(), &few), &["5 × 13", "too small"]);
    assert_refused(find(&speech(), 0, &theirs, &unhurried(), &()), &["sample rate = 0"]);
}

#[test]
fn a_search_stops_when_it_is_told_to_or_has_no_time() {
    struct StopAfter(AtomicUsize);
    impl Progress for StopAfter {
        fn advance(&self) {
            self.0.fetch_add(1, Relaxed);
        }
        fn should_stop(&self) -> bool {
            self.0.load(Relaxed) >= 100
        }
    }
    let theirs = extract(&changed(Preset::KaldiMfcc, "bank.count=31"), &speech());
    let progress = StopAfter(0.into());
    let result = find(&speech(), RATE, &theirs, &unhurried(), &progress);
    assert!(matches!(result, Err(Error::Interrupted)), "{result:?}");
    assert!(progress.0.into_inner() < 400);

    let mut options = unhurried();
    options.time_limit = Duration::ZERO;
    assert!(matches!(find(&speech(), RATE, &theirs, &options, &()), Err(Error::OutOfTime)));
}

proptest! {
    #![proptest_config(seeded(24))]

    #[test]
    fn no_matrix_of_noise_is_a_match_or_a_panic(
        rows in select(&[0, 1, 15, 16, 40, 270, 700][..]),
        columns in select(&[1, 2, 13, 17, 80][..]),
        scale in select(&[1e-300, 1e-9, 1.0, 1e30, 1e300][..]),
        offset in select(&[0.0, 0.5, 100.0][..]),
        len in select(&[3_200, 9_000, 43_000][..]),
        seed: u64,
    ) {
        let values = noise(rows * columns, seed).into_iter().map(|x| scale * (x + offset).powi(3));
        let theirs = Features::new(values.collect(), columns).unwrap();
        let mut options = unhurried();
        options.time_limit = Duration::from_millis(300);
        if let Ok(found) = find(&speech()[..len], RATE, &theirs, &options, &()) {
            prop_assert!(![Verdict::Found, Verdict::Close].contains(&found.verdict), "{found}");
        }
    }
}
