//! Unsupervised adaptation to one test speaker. Nothing here can see a label.

use anyhow::{Context, Result, bail};
use cepstra_eval::{Hmm, Likelihood, Recogniser, RegressionClasses, Utterance, select};
use cepstra_features::energy::Amdf;
use cepstra_features::{Config, Extractor, Features, OrderSweep, Spectrum};

use crate::candidates::Candidate;
use crate::messages::Messages;
use crate::model::{Model, Projection};
use crate::options::{Adapt, Options};

/// The warps to try, as multiples of the configured one. It comes first, and so wins a tie.
const WARPS: [f64; 7] = [1.0, 0.96, 1.04, 0.92, 1.08, 0.88, 1.12];
/// The orders to try, in sixths of the configured one: 20 to 100 around 60.
const SIXTHS: [usize; 9] = [6, 5, 7, 4, 8, 3, 9, 2, 10];

/// The steps that apply to one front-end.
pub struct Plan {
    orders: Option<(Vec<usize>, OrderSweep)>,
    warps: bool,
    mllr: Option<RegressionClasses>,
    likelihood: Likelihood,
}

/// What was chosen for a speaker.
pub struct Choice {
    /// By the likelihood in use, and by the plain one.
    pub order: Option<[usize; 2]>,
    pub warp: Option<f64>,
    pub pitch_hz: Option<f64>,
}

fn order_of(config: &mut Config) -> Option<&mut usize> {
    match &mut config.spectrum {
        Spectrum::Lp(lp) => Some(&mut lp.order),
        Spectrum::Mvdr(mvdr) => Some(&mut mvdr.order),
        _ => None,
    }
}

fn warped(config: &Config, factor: f64, rate: u32) -> cepstra_features::Result<Extractor<f32>> {
    let mut config = config.clone();
    config.vtln.warp *= factor;
    Extractor::new(&config, rate)
}

impl Plan {
    /// A step that the front-end cannot take is left out, with a note.
    pub fn new(options: &Options, candidate: &Candidate, messages: &Messages) -> Self {
        let (rate, asks) = (candidate.features.sample_rate(), |step| options.adapt.contains(&step));
        let skipped = |step: &str, error: &dyn std::fmt::Display| {
            messages.note(format_args!("{} runs without {step}: {error}", candidate.name))
        };
        let sweep = || {
            let own = order_of(&mut candidate.config.clone()).map_or(1, |order| *order);
            let orders = SIXTHS.map(|sixths| ((own * sixths + 3) / 6).max(1)).to_vec();
            OrderSweep::new(&candidate.config, rate, &orders)
                .inspect_err(|error| skipped("order selection", error))
                .ok()
                .map(|sweep| (orders, sweep))
        };
        let can_warp = || {
            WARPS
                .iter()
                .try_for_each(|&factor| warped(&candidate.config, factor, rate).map(drop))
                .inspect_err(|error| skipped("VTLN", error))
                .is_ok()
        };
        let classes = if options.mllr_classes == 1 {
            RegressionClasses::One
        } else {
            RegressionClasses::SpeechAndSilence
        };
        Self {
            orders: asks(Adapt::Order).then(sweep).flatten(),
            warps: asks(Adapt::Vtln) && can_warp(),
            mllr: asks(Adapt::Mllr).then_some(classes),
            likelihood: if options.plain_likelihood {
                Likelihood::Plain
            } else {
                Likelihood::Compensated
            },
        }
    }

    /// Each step starts from the hypotheses of the one before. Gives the last ones.
    pub fn adapt(
        &self,
        candidate: &Candidate,
        model: &Model,
        clips: &[(Vec<f32>, &Utterance)],
    ) -> Result<(Vec<usize>, Choice)> {
        let Model::Hmm(hmm, projection) = model else { bail!("only an HMM can be adapted") };
        let (rate, mut config) = (candidate.features.sample_rate(), candidate.config.clone());
        let mut choice = Choice { order: None, warp: None, pitch_hz: median_pitch(clips, rate) };
        let mut speaker = Speaker {
            hmm,
            projection: projection.as_ref(),
            utterances: Vec::new(),
            hypotheses: Vec::new(),
        };
        speaker.take(
            clips
                .iter()
                .map(|(_, utterance)| speaker.projected((*utterance).clone()))
                .collect::<Result<_>>()?,
        )?;

        if let Some((orders, sweep)) = &self.orders {
            let (mut sweep, mut candidates) = (sweep.clone(), vec![Vec::new(); orders.len()]);
            for (samples, utterance) in clips {
                for (own, features) in candidates
                    .iter_mut()
                    .zip(sweep.extract(&samples.iter().map(|&x| x.into()).collect::<Vec<_>>())?)
                {
                    let single = Features::new(
                        features.as_slice().iter().map(|&x| x as f32).collect(),
                        features.values_per_frame(),
                    )?;
                    own.push(speaker.projected(utterance.with_features(single))?);
                }
            }
            let [chosen, plain] = [
                speaker.choose(&candidates, self.likelihood)?,
                speaker.choose(&candidates, Likelihood::Plain)?,
            ];
            choice.order = Some([orders[chosen], orders[plain]]);
            *order_of(&mut config).context("the front-end has no order")? = orders[chosen];
            speaker.take(candidates.swap_remove(chosen))?;
        }
        if self.warps {
            let through = |factor: &f64| {
                let mut extractor = warped(&config, *factor, rate)?;
                clips
                    .iter()
                    .map(|(samples, utterance)| {
                        speaker.projected(utterance.with_features(extractor.extract(samples)?))
                    })
                    .collect()
            };
            let mut candidates: Vec<Vec<Utterance>> =
                WARPS.iter().map(through).collect::<Result<_>>()?;
            let chosen = speaker.choose(&candidates, self.likelihood)?;
            choice.warp = Some(config.vtln.warp * WARPS[chosen]);
            speaker.take(candidates.swap_remove(chosen))?;
        }
        if let Some(classes) = self.mllr {
            let adapted = hmm.adapt(
                &speaker.utterances.iter().zip(speaker.hypotheses).collect::<Vec<_>>(),
                classes,
            )?;
            speaker.hypotheses = recognise_all(&adapted, &speaker.utterances)?;
        }
        Ok((speaker.hypotheses, choice))
    }
}

struct Speaker<'a> {
    hmm: &'a Hmm,
    projection: Option<&'a Projection>,
    utterances: Vec<Utterance>,
    hypotheses: Vec<usize>,
}

impl Speaker<'_> {
    fn projected(&self, utterance: Utterance) -> Result<Utterance> {
        match self.projection {
            Some(projection) => projection.apply(&utterance),
            None => Ok(utterance),
        }
    }

    fn choose(&self, candidates: &[Vec<Utterance>], likelihood: Likelihood) -> Result<usize> {
        Ok(select(candidates, likelihood, |clip, utterance| {
            self.hmm.log_likelihood(utterance, self.hypotheses[clip])
        })?)
    }

    fn take(&mut self, utterances: Vec<Utterance>) -> Result<()> {
        (self.hypotheses, self.utterances) = (recognise_all(self.hmm, &utterances)?, utterances);
        Ok(())
    }
}

fn recognise_all(hmm: &Hmm, utterances: &[Utterance]) -> Result<Vec<usize>> {
    Ok(utterances.iter().map(|utterance| hmm.recognise(utterance)).collect::<Result<_, _>>()?)
}

fn median_pitch(clips: &[(Vec<f32>, &Utterance)], rate: u32) -> Option<f64> {
    let tracks =
        clips.iter().take(20).filter_map(|(samples, _)| Amdf::default().track(samples, rate).ok());
    let mut voiced: Vec<f64> = tracks.flatten().flatten().collect();
    voiced.sort_by(f64::total_cmp);
    voiced.get(voiced.len() / 2).copied()
}
