//! The front-ends under comparison.

use anyhow::{Context, Result, ensure};
use cepstra_features::cepstrum::{C0, Moments};
use cepstra_features::energy::EnergyPosition;
use cepstra_features::rates::build_near;
use cepstra_features::{Config, Extractor, Preset, Tap};
use cepstra_io::front_ends::apply_settings;
use cepstra_io::front_ends::named;

use crate::choices::{RecogniserKind, Task};
use crate::messages::Messages;
use crate::options::Options;

#[derive(Clone)]
pub struct Recipe {
    pub name: String,
    pub preset: String,
    pub swept: Vec<(String, String)>,
    pub config: Config,
}

pub struct Candidate {
    pub recipe: Recipe,
    /// What the recogniser is given.
    pub features: Extractor<f32>,
    /// The same with no energy or post-processing, for its speed.
    pub analyses: Extractor<f32>,
    /// The first of those analyses, for the cepstral deviation.
    pub statics: Extractor<f32>,
    pub bands: Extractor<f32>,
}

impl Candidate {
    /// The number of values in a frame of features before its deltas.
    pub fn static_len(&self) -> usize {
        self.features.values_per_frame() / (self.recipe.config.deltas.order + 1)
    }

    pub fn sample_rate(&self) -> u32 {
        self.features.sample_rate()
    }

    /// The number n of each cₙ in `statics`. Values that are no cepstra count from 1.
    pub fn coefficient_numbers(&self) -> Result<Vec<usize>> {
        let config = &self.recipe.config;
        let c0 = if config.output == Tap::Cepstra { config.cepstra.c0() } else { C0::Drop };
        Ok(c0.indices(self.statics.values_per_frame())?)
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
        let (mut config, notes) = named(name)?;
        notes.iter().for_each(|note| messages.note(note));
        if options.recognizer == RecogniserKind::Hmm {
            // A projection is made for the frames that it is given.
            if config.deltas.order == 0 && config.projection.rows.is_empty() {
                config.deltas.order = 2;
            }
            // The mean of a clip is much of what tells one voice from another.
            if config.normalise.moments == Moments::None && options.task == Task::Word {
                config.normalise.moments = Moments::Mean;
            }
        }
        apply_settings(&mut config, &options.set).with_context(|| name.to_owned())?;
        if recipes.iter().all(|recipe| recipe.name != name) {
            recipes.push(Recipe {
                name: name.into(),
                preset: name.into(),
                swept: Vec::new(),
                config,
            });
        }
    }
    options.sweep.iter().try_fold(recipes, |recipes, sweep| swept(recipes, sweep, messages))
}

/// Each recipe at each value. One that lacks the key stays as it is, as a baseline.
fn swept(recipes: Vec<Recipe>, sweep: &str, messages: &Messages) -> Result<Vec<Recipe>> {
    let (key, values) = sweep
        .split_once('=')
        .with_context(|| format!("`Options::sweep` has `{sweep}`; expected KEY=V1,V2"))?;
    let mut depth = 0;
    // A comma within brackets is part of a value.
    let is_separator = |c: char| {
        depth += i32::from("[{".contains(c)) - i32::from("]}".contains(c));
        c == ',' && depth == 0
    };
    let values: Vec<&str> = values.split(is_separator).map(str::trim).collect();
    ensure!(
        (1..values.len()).all(|i| !values[..i].contains(&values[i])),
        "`Options::sweep` has a value twice in `{sweep}`"
    );
    ensure!(
        recipes.iter().flat_map(|recipe| &recipe.swept).all(|(earlier, _)| earlier != key),
        "{key} is swept twice; give all its values in one `Options::sweep`"
    );

    let mut result = Vec::new();
    let mut unknown = Vec::new();
    for recipe in &recipes {
        let variant = |value: &&str| {
            let mut variant =
                Recipe { name: format!("{} {key}={value}", recipe.name), ..recipe.clone() };
            variant.swept.push((key.into(), (*value).into()));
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
    ensure!(unknown.len() < recipes.len(), "`Options::sweep`: {}", unknown[0].1);
    unknown
        .iter()
        .for_each(|(name, _)| messages.note(format_args!("{name} has no {key}, and runs once")));
    Ok(result)
}

impl Recipe {
    pub fn build(&self, sample_rate: u32, messages: &Messages) -> Result<Candidate> {
        let is_mask = |config: &Config| config.output == Tap::Vad;
        ensure!(
            !is_mask(&self.config) && !self.config.join.iter().any(is_mask),
            "a comparison finds the speech in each clip by itself, and takes no voice-activity mask"
        );
        let (features, note) = build_near(&self.config, sample_rate)?;
        note.iter().for_each(|note| messages.note(format_args!("{}: {note}", self.name)));
        let mut plain = self.config.before_normalisation();
        plain.deltas.order = 0;
        plain.energy.position = EnergyPosition::None;
        let analyses = Extractor::new(&plain, features.sample_rate())?;
        plain.join.clear();
        let statics = Extractor::new(&plain, features.sample_rate())?;
        plain.output = Tap::Bands;
        let bands = Extractor::new(&plain, features.sample_rate())?;
        Ok(Candidate { recipe: self.clone(), features, analyses, statics, bands })
    }
}
