//! The front-ends under comparison.

use anyhow::{Context, Result, ensure};
use cepstra_corpus::shared::{apply_settings, build_near, named};
use cepstra_features::cepstrum::{C0, Moments};
use cepstra_features::energy::EnergyPosition;
use cepstra_features::{Config, Extractor, Preset, Tap};

use crate::messages::Messages;
use crate::options::{Options, Recognizer};

#[derive(Clone)]
pub struct Recipe {
    name: String,
    config: Config,
}

pub struct Candidate {
    pub name: String,
    pub config: Config,
    /// What the recogniser is given.
    pub features: Extractor<f32>,
    /// The same with no energy or post-processing, for the cepstral deviation.
    pub statics: Extractor<f32>,
    /// The place of c0 among those, which that measure leaves out.
    pub c0: Option<usize>,
    pub bands: Extractor<f32>,
}

impl Candidate {
    /// The number of values in a frame of features before its deltas.
    pub fn static_len(&self) -> usize {
        self.features.values_per_frame() / (self.config.deltas.order + 1)
    }
}

pub fn recipes(options: &Options, messages: &Messages) -> Result<Vec<Recipe>> {
    let all = || {
        Preset::ALL
            .iter()
            .filter(|preset| preset.config().output == Tap::Cepstra)
            .map(|preset| preset.name())
    };
    let mut recipes: Vec<Recipe> = Vec::new();
    for name in options
        .presets
        .iter()
        .flat_map(|name| if name == "all" { all().collect() } else { vec![name.trim()] })
    {
        let mut config = named(name, messages)?;
        if options.recognizer == Recognizer::Hmm {
            // A projection is made for the frames that it is given.
            if config.deltas.order == 0 && config.projection.rows.is_empty() {
                config.deltas.order = 2;
            }
            if config.normalise.moments == Moments::None {
                config.normalise.moments = Moments::Mean;
            }
        }
        apply_settings(&mut config, &options.set).with_context(|| name.to_owned())?;
        if recipes.iter().all(|recipe| recipe.name != name) {
            recipes.push(Recipe { name: name.into(), config });
        }
    }
    options.sweep.iter().try_fold(recipes, |recipes, sweep| swept(recipes, sweep, messages))
}

/// Each recipe at each value. One that lacks the key stays as it is, as a baseline.
fn swept(recipes: Vec<Recipe>, sweep: &str, messages: &Messages) -> Result<Vec<Recipe>> {
    let (key, values) =
        sweep.split_once('=').with_context(|| format!("--sweep {sweep}: expected KEY=V1,V2"))?;
    let mut depth = 0;
    // A comma within brackets is part of a value.
    let is_separator = |c: char| {
        depth += i32::from("[{".contains(c)) - i32::from("]}".contains(c));
        c == ',' && depth == 0
    };
    let values: Vec<&str> = values.split(is_separator).map(str::trim).collect();
    ensure!(
        (1..values.len()).all(|i| !values[..i].contains(&values[i])),
        "--sweep {sweep} has a value twice"
    );

    let (mut result, mut unknown) = (Vec::new(), Vec::new());
    for recipe in &recipes {
        let variant = |value: &&str| {
            let mut variant =
                Recipe { name: format!("{} {key}={value}", recipe.name), ..recipe.clone() };
            variant.config.set(key, value).map(|()| variant)
        };
        match values.iter().map(variant).collect::<Result<Vec<_>, _>>() {
            Ok(variants) => result.extend(variants),
            Err(error @ cepstra_features::Error::Config { .. }) => {
                result.push(recipe.clone());
                unknown.push((&recipe.name, error));
            }
            Err(error) => return Err(error).context(recipe.name.clone()),
        }
    }
    ensure!(unknown.len() < recipes.len(), "--sweep: {}", unknown[0].1);
    unknown
        .iter()
        .for_each(|(name, _)| messages.note(format_args!("{name} has no {key}, and runs once")));
    Ok(result)
}

pub fn build(
    recipes: Vec<Recipe>,
    sample_rate: u32,
    messages: &Messages,
) -> Result<Vec<Candidate>> {
    let candidate = |Recipe { name, config }: &Recipe| {
        let (features, note) = build_near(config, sample_rate)?;
        note.iter().for_each(|note| messages.note(format_args!("{name}: {note}")));
        let mut plain = config.before_normalisation();
        plain.energy.position = EnergyPosition::None;
        let statics = Extractor::new(&plain, features.sample_rate())?;
        let c0 = if config.output == Tap::Cepstra { config.cepstra.c0() } else { C0::Drop };
        let c0 = (c0 != C0::Drop).then_some(if c0 == C0::First {
            0
        } else {
            statics.values_per_frame() - 1
        });
        plain.output = Tap::Bands;
        let bands = Extractor::new(&plain, features.sample_rate())?;
        anyhow::Ok(Candidate {
            name: name.clone(),
            config: config.clone(),
            features,
            statics,
            c0,
            bands,
        })
    };
    recipes.iter().map(|recipe| candidate(recipe).with_context(|| recipe.name.clone())).collect()
}
