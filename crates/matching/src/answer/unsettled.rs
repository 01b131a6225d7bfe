//! The keys that this recording cannot settle: another value fits it as well, and would give other
//! features for some other recording.

use cepstra_features::cepstrum::{LogConfig, SplicePadding};
use cepstra_features::engine::Window;
use cepstra_features::{Auto, Config, Length};
use rayon::prelude::*;

use crate::answer::coincidences::coincidences;
use crate::answer::keys::{applied, differences};
use crate::answer::nearest::Nearest;
use crate::answer::test_signals::TestSignals;
use crate::outcome::Unsettled;
use crate::parts::Parts;
use crate::usual;
use crate::whole::clip::{Clip, Misfit};

const NEVER_QUIET: &str = "no value of this recording is low enough to show it";
const NO_LEVEL: &str = "these features hide the level, which matters only where a floor is reached";
const SAME_COUNT: &str = "another rule gives as many frames for a recording of this length";
const QUIET_ENDS: &str = "the recording's ends do not show it";
const NO_OFFSET: &str = "the recording has no constant offset to show it";
const AS_GOOD: &str = "another value fits this recording as well";

/// A key that a recording may fail to show, why, and the configurations with its other values.
struct Doubt {
    key: String,
    reason: &'static str,
    others: Vec<Config>,
}

/// `fitted` is what the search reached, before it was reduced to `nearest`, which leaves `misfit`.
pub fn unsettled(
    clip: &Clip,
    nearest: &Nearest,
    fitted: &Config,
    misfit: Misfit,
) -> Vec<Unsettled> {
    let config = &nearest.config;
    let stand_in = clip.stand_in(config);
    let signals = TestSignals::new(clip, config);
    let fits_start = |other: &Config| {
        stand_in.as_ref().is_none_or(|(recording, target)| {
            // Rules for the ends are judged by the whole length alone.
            let short = Clip { recording, target, ..*clip };
            short.misfit(other).is_none_or(|misfit| misfit.is_within(Misfit::ROUNDING))
        })
    };
    let fits = |other: &Config| match clip.misfit(other) {
        Some(own) => own.is_within(misfit.with_slack()),
        // If time has run out, a key is not known to be settled.
        None => clip.budget.is_spent() && clip.extractor::<f32>(other).is_some(),
    };
    let matters = |other: &Config| signals.as_ref().is_none_or(|signals| signals.tell_apart(other));
    let is_open =
        |other: &Config| other != config && matters(other) && fits_start(other) && fits(other);

    let mut doubts = usual_doubts(config, clip.recording.rate_for(config));
    for setting in differences(config, fitted) {
        let others = Vec::from_iter(applied(config, std::slice::from_ref(&setting)));
        match doubts.iter_mut().find(|doubt| doubt.key == setting.0) {
            Some(doubt) => doubt.others.extend(others),
            None => doubts.push(Doubt { key: setting.0, reason: AS_GOOD, others }),
        }
    }
    let open = doubts.par_iter().filter(|doubt| doubt.others.iter().any(is_open));
    let mut open: Vec<(&str, &str)> =
        open.map(|doubt| (doubt.key.as_str(), doubt.reason)).collect();
    for (key, reason) in coincidences(clip, nearest) {
        open.retain(|(other, _)| *other != key);
        open.push((key, reason));
    }
    let named = |(key, reason): (&str, &str)| Unsettled { key: key.into(), reason: reason.into() };
    open.into_iter().map(named).collect()
}

/// A periodic window that starts at 0 is a symmetric one of a sample more, if tools use that
/// length. The two give other numbers of frames for a few lengths of a recording.
fn symmetric_twin(config: &Config, rate: u32) -> Option<Config> {
    let window = match config.frame.window {
        Window::PeriodicHann => Window::Hann,
        Window::PeriodicBlackman => Window::Blackman,
        _ => return None,
    };
    let length = config.frame.framing(rate).ok()?.length() + 1;
    usual::lengths(rate).contains(&length).then(|| {
        config.with(|own| {
            own.frame.window = window;
            own.frame.length = Length::Samples(length);
        })
    })
}

fn usual_doubts(config: &Config, rate: u32) -> Vec<Doubt> {
    fn each<T: Copy>(config: &Config, values: &[T], set: fn(&mut Config, T)) -> Vec<Config> {
        values.iter().map(|&value| config.with(|own| set(own, value))).collect()
    }
    let mut doubts = Vec::new();
    let mut doubt =
        |key: &str, reason, others| doubts.push(Doubt { key: key.into(), reason, others });
    let with_log = |edit: &dyn Fn(&mut LogConfig)| config.with(|own| own.edit_log(edit));

    let floors = [1e-3, 1e3].map(|factor| with_log(&|log| log.floor *= factor));
    doubt("compression.floor", NEVER_QUIET, floors.into());
    let ranges = [Auto::Auto, Auto::Is(80.0), Auto::Is(100.0), Auto::Is(120.0)];
    let ranges = ranges.map(|db| with_log(&|log| log.dynamic_range_db = db));
    doubt("compression.dynamic_range_db", NEVER_QUIET, ranges.into());
    let adds = [with_log(&|log| log.add = 0.0), with_log(&|log| log.add += log.floor)];
    doubt("compression.add", NEVER_QUIET, adds.into());
    let floors = each(config, &[1e-3, 1e3], |own, factor| own.energy.floor *= factor);
    doubt("energy.floor", NEVER_QUIET, floors);

    let scales = each(config, &[0.5, 2.0], |own, factor| own.signal.scale *= factor);
    doubt("signal.scale", NO_LEVEL, scales);
    let heights = each(config, &usual::NORMALISATIONS, |own, normalise| {
        own.edit_mel(|bank| bank.normalise = normalise);
    });
    doubt("bank.normalise", NO_LEVEL, heights);

    let forms = [config.clone()].into_iter().chain(symmetric_twin(config, rate));
    let edges =
        forms.flat_map(|form| each(&form, &usual::EDGES, |own, rule| own.frame.edges = rule));
    doubt("frame.edges", SAME_COUNT, edges.collect());
    if config.frame.extend != [0, 0] {
        let ends = each(config, &[1, -1], |own, more| own.frame.extend[1] += more);
        doubt("frame.extend", SAME_COUNT, ends);
    }
    let unpadded = config.with(|own| {
        own.signal.duration = Auto::Auto;
        own.signal.pad_to_multiple = Auto::Auto;
    });
    doubt("signal.duration", SAME_COUNT, vec![unpadded]);
    let paddings = [SplicePadding::Repeat, SplicePadding::Zeros];
    let stacks = each(config, &paddings, |own, padding| own.splice.padding = padding);
    doubt("splice.padding", SAME_COUNT, stacks);
    doubt("splice.drop_last", SAME_COUNT, vec![config.with(|own| own.splice.drop_last ^= true)]);

    let paddings = each(config, &usual::PADDINGS, |own, padding| own.frame.padding = padding);
    doubt("frame.padding", QUIET_ENDS, paddings);
    for key in ["signal.pre_emphasis", "frame.pre_emphasis"] {
        doubt(key, QUIET_ENDS, vec![config.with(Config::swap_pre_emphasis)]);
    }
    doubt("frame.remove_dc", NO_OFFSET, vec![config.with(|own| own.frame.remove_dc ^= true)]);
    doubts
}
