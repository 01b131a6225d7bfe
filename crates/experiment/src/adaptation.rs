//! Adaptation to one speaker. A test speaker's labels never come here.

use anyhow::{Context, Result};
use cepstra_eval::{Hmm, Likelihood, Recogniser, RegressionClasses, Utterance, select};
use cepstra_features::energy::Amdf;
use cepstra_features::{Config, Extractor, Features, OrderSweep};

use crate::candidates::Candidate;
use crate::choices::Adapt;
use crate::messages::Messages;
use crate::model::ProjectedHmm;
use crate::options::Options;
use crate::results::Choice;

/// The warps to try, as multiples of the configured one. It comes first, and so wins a tie.
const WARPS: [f64; 7] = [1.0, 0.96, 1.04, 0.92, 1.08, 0.88, 1.12];
/// The orders to try, in sixths of the configured one: 20 to 100 around 60.
const SIXTHS: [usize; 9] = [6, 5, 7, 4, 8, 3, 9, 2, 10];

/// A clip's samples, and its features before any adaptation.
pub type Recording<'a> = (Vec<f32>, &'a Utterance);

/// The steps that apply to one front-end.
pub struct Plan<'a> {
    candidate: &'a Candidate,
    pub orders: Option<Orders>,
    warps: bool,
    means: bool,
    variances: bool,
    pub classes: RegressionClasses,
    likelihood: Likelihood,
}

/// Wölfel and McDonough's choice of a speaker's model order, their Eq. 15.
pub struct Orders {
    orders: Vec<usize>,
    sweep: OrderSweep,
    likelihood: Likelihood,
}

pub struct ChosenOrder {
    order: usize,
    by_plain_likelihood: usize,
    /// The clips at that order, before any projection.
    pub utterances: Vec<Utterance>,
}

fn warped(config: &Config, factor: f64, rate: u32) -> cepstra_features::Result<Extractor<f32>> {
    if !config.output.leads_to_cepstra() {
        return Err(cepstra_features::Error::config("its first analysis has no bank to warp"));
    }
    let mut config = config.clone();
    config.vtln.warp *= factor;
    Extractor::new(&config, rate)
}

impl<'a> Plan<'a> {
    /// A step that the front-end cannot take is left out, with a note.
    pub fn new(options: &Options, candidate: &'a Candidate, messages: &Messages) -> Self {
        let asks = |step| options.adapt.contains(&step);
        let skipped = |step: &str, error: &cepstra_features::Error| {
            messages.note(format_args!("{} runs without {step}: {error}", candidate.recipe.name));
        };
        let likelihood =
            if options.plain_likelihood { Likelihood::Plain } else { Likelihood::Compensated };
        let orders = || {
            Orders::new(candidate, likelihood)
                .inspect_err(|error| skipped("order selection", error))
        };
        let try_warps = || {
            let built = |&factor: &f64| {
                warped(&candidate.recipe.config, factor, candidate.sample_rate()).map(drop)
            };
            WARPS.iter().try_for_each(built).inspect_err(|error| skipped("VTLN", error))
        };
        Self {
            candidate,
            orders: asks(Adapt::Order).then(orders).and_then(Result::ok),
            warps: asks(Adapt::Vtln) && try_warps().is_ok(),
            means: asks(Adapt::Mllr) || asks(Adapt::MllrVariances),
            variances: asks(Adapt::MllrVariances),
            classes: match options.mllr_classes {
                1 => RegressionClasses::One,
                _ => RegressionClasses::SpeechAndSilence,
            },
            likelihood,
        }
    }

    /// Each step starts from the hypotheses of the one before. Gives the last ones.
    pub fn adapt(&self, model: &ProjectedHmm, clips: &[Recording]) -> Result<(Vec<usize>, Choice)> {
        let rate = self.candidate.sample_rate();
        let mut config = self.candidate.recipe.config.clone();
        let mut choice = Choice { pitch_hz: median_pitch(clips, rate), ..Choice::default() };
        let mut utterances = project_all(model, clips.iter().map(|(_, utterance)| *utterance))?;
        let mut hypotheses = recognise_all(&model.hmm, &utterances)?;

        if let Some(orders) = &self.orders {
            let chosen = orders.choose(model, clips, &hypotheses)?;
            choice.order = Some(chosen.order);
            choice.order_by_plain_likelihood = Some(chosen.by_plain_likelihood);
            *config.spectrum.order_mut().context("the front-end has no order")? = chosen.order;
            utterances = project_all(model, &chosen.utterances)?;
            hypotheses = recognise_all(&model.hmm, &utterances)?;
        }
        if self.warps {
            let through = |&factor: &f64| {
                let mut extractor = warped(&config, factor, rate)?;
                let one = |(samples, utterance): &Recording| {
                    model.project(&utterance.with_features(extractor.extract(samples)?))
                };
                clips.iter().map(one).collect()
            };
            let mut candidates: Vec<Vec<Utterance>> =
                WARPS.iter().map(through).collect::<Result<_>>()?;
            let chosen = likeliest(&model.hmm, &candidates, &hypotheses, self.likelihood)?;
            choice.warp = Some(config.vtln.warp * WARPS[chosen]);
            utterances = candidates.swap_remove(chosen);
            hypotheses = recognise_all(&model.hmm, &utterances)?;
        }
        if self.means {
            let heard: Vec<(&Utterance, usize)> = utterances.iter().zip(hypotheses).collect();
            let mut adapted = model.hmm.adapt(&heard, self.classes)?;
            if self.variances {
                adapted = adapted.adapt_variances(&heard, self.classes)?;
            }
            hypotheses = recognise_all(&adapted, &utterances)?;
        }
        Ok((hypotheses, choice))
    }
}

impl Orders {
    fn new(candidate: &Candidate, likelihood: Likelihood) -> cepstra_features::Result<Self> {
        let config = &candidate.recipe.config;
        let own = config.clone().spectrum.order_mut().map_or(1, |order| *order);
        let orders = SIXTHS.map(|sixths| ((own * sixths + 3) / 6).max(1)).to_vec();
        let sweep = OrderSweep::new(config, candidate.sample_rate(), &orders)?;
        Ok(Self { orders, sweep, likelihood })
    }

    /// The order at which `clips` are likeliest to be these known or hypothesised `labels`.
    pub fn choose(
        &self,
        model: &ProjectedHmm,
        clips: &[Recording],
        labels: &[usize],
    ) -> Result<ChosenOrder> {
        let mut sweep = self.sweep.clone();
        let mut at_order = vec![Vec::new(); self.orders.len()];
        for (samples, utterance) in clips {
            let samples: Vec<f64> = samples.iter().map(|&x| x.into()).collect();
            for (own, features) in at_order.iter_mut().zip(sweep.extract(&samples)?) {
                let values = features.as_slice().iter().map(|&x| x as f32).collect();
                own.push(
                    utterance.with_features(Features::new(values, features.values_per_frame())?),
                );
            }
        }
        let projected: Vec<Vec<Utterance>> =
            at_order.iter().map(|own| project_all(model, own)).collect::<Result<_>>()?;
        let chosen = likeliest(&model.hmm, &projected, labels, self.likelihood)?;
        let plain = likeliest(&model.hmm, &projected, labels, Likelihood::Plain)?;
        Ok(ChosenOrder {
            order: self.orders[chosen],
            by_plain_likelihood: self.orders[plain],
            utterances: at_order.swap_remove(chosen),
        })
    }
}

pub fn project_all<'a>(
    model: &ProjectedHmm,
    utterances: impl IntoIterator<Item = &'a Utterance>,
) -> Result<Vec<Utterance>> {
    utterances.into_iter().map(|utterance| model.project(utterance)).collect()
}

fn likeliest(
    hmm: &Hmm,
    candidates: &[Vec<Utterance>],
    labels: &[usize],
    likelihood: Likelihood,
) -> Result<usize> {
    Ok(select(candidates, likelihood, |clip, utterance| {
        hmm.log_likelihood(utterance, labels[clip])
    })?)
}

fn recognise_all(hmm: &Hmm, utterances: &[Utterance]) -> Result<Vec<usize>> {
    Ok(utterances.iter().map(|utterance| hmm.recognise(utterance)).collect::<Result<_, _>>()?)
}

fn median_pitch(clips: &[Recording], rate: u32) -> Option<f64> {
    let tracks =
        clips.iter().take(20).filter_map(|(samples, _)| Amdf::default().track(samples, rate).ok());
    let mut voiced: Vec<f64> = tracks.flatten().flatten().collect();
    voiced.sort_by(f64::total_cmp);
    voiced.get(voiced.len() / 2).copied()
}
