//! A model's folder as `transformers` saves it.

mod classes;
mod processors;
mod rules;
mod values;

use std::path::Path;

use cepstra_features::cepstrum::Moments;
use cepstra_features::{Error as FrontEndError, Extractor, Preset};
use cepstra_files::{Error, Result, in_file, require, text};
use serde_json::Value;

use self::classes::{CLASSES, Class, LACKING, TAKE_WAVEFORMS};
use self::values::{Import, Object};
use super::{LoadedConfig, yaml};

const PROCESSOR: &str = "processor_config.json";
const PREPROCESSOR: &str = "preprocessor_config.json";
const MODEL: &str = "config.json";
const CLASS_KEY: &str = "feature_extractor_type";

/// The processor's own section comes before the preprocessor's file.
pub(super) fn read_folder(folder: &Path, preset: Option<Preset>) -> Result<LoadedConfig> {
    let processor = folder.join(PROCESSOR);
    let of_processor = read_object(&processor)?.unwrap_or_default();
    if let Some(values) = audio_section(&of_processor) {
        return in_file(&processor, || import(values, &of_processor, Some(folder), preset));
    }
    let preprocessor = folder.join(PREPROCESSOR);
    match read_object(&preprocessor)? {
        Some(values) => {
            in_file(&preprocessor, || import(&values, &of_processor, Some(folder), preset))
        }
        None => {
            yaml::check_folder(folder)?;
            in_file(folder, || {
                Err(Error::content(format_args!(
                    "this folder has no {PREPROCESSOR}, and no {PROCESSOR} with a feature extractor"
                )))
            })
        }
    }
}

/// Either file on its own. `folder` is where it lies.
pub(super) fn parse(
    text: &str,
    file_name: &str,
    folder: Option<&Path>,
    preset: Option<Preset>,
) -> Result<LoadedConfig> {
    let values = parse_object(text)?;
    if let Some(section) = audio_section(&values) {
        return import(section, &values, folder, preset);
    }
    // Any other file of the folder would pass for a class with all its defaults.
    require!(
        file_name != MODEL
            && (values.contains_key(CLASS_KEY) || values.contains_key("feature_size")),
        "this JSON describes no feature extractor; give the model's folder, or its {PREPROCESSOR}"
    );
    import(&values, &values, folder, preset)
}

fn audio_section(processor: &Object) -> Option<&Object> {
    processor.get("feature_extractor").or_else(|| processor.get("audio_processor"))?.as_object()
}

/// None if there is no such file. A link that leads nowhere, as in a cache half copied, is an error.
fn read_object(path: &Path) -> Result<Option<Object>> {
    if path.symlink_metadata().is_err() {
        return Ok(None);
    }
    in_file(path, || parse_object(&text::read(path)?)).map(Some)
}

fn parse_object(text: &str) -> Result<Object> {
    serde_json::from_str(&text.replace('\u{a0}', " "))
        .map_err(|error| Error::content(format_args!("this is no valid JSON object: {error}")))
}

fn text_at<'a>(object: &'a Object, key: &str) -> Option<&'a str> {
    object.get(key)?.as_str()
}

/// `values` are the feature extractor's, and `processor` holds its processor's.
fn import(
    values: &Object,
    processor: &Object,
    folder: Option<&Path>,
    preset: Option<Preset>,
) -> Result<LoadedConfig> {
    let model = folder.map(|folder| read_object(&folder.join(MODEL))).transpose()?;
    let model = model.flatten().unwrap_or_default();
    let class = class_of(values, &model)?;
    if let Some(asked) = preset.filter(|&asked| asked != class.preset) {
        return Err(Error::content(format_args!(
            "the model decides its own front-end, so drop the preset `{asked}`"
        )));
    }
    let mut import = Import::new(class.name, class.preset, values);
    import.take_rate()?;
    class.rules.iter().try_for_each(|rule| rule.apply(&mut import))?;
    let config = &mut import.loaded.config;
    let classes = [processor, values].map(|own| text_at(own, "processor_class"));
    processors::follow(
        config,
        classes.into_iter().chain([text_at(&model, "model_type")]).flatten(),
    );
    config.normalise.skip_joined = config.normalise.moments != Moments::None;
    config.affine.skip_joined = config.affine.shift.len() + config.affine.scale.len() > 0;
    if values.get("auto_map").is_some_and(|own| own.get("AutoFeatureExtractor").is_some()) {
        import.note(format!(
            "the model names code of its own in `auto_map`; cepstra follows transformers' {}",
            class.name
        ));
    }
    match Extractor::<f32>::new(&import.loaded.config, import.rate) {
        Err(FrontEndError::Parameter { name, value, allowed, .. }) => {
            Err(import.blame(&name, format_args!("{name} would be {value}, and {allowed}")))
        }
        built => check_bands(&built?, &model).map(|()| import.loaded),
    }
}

/// Refuses features that the model beside them cannot take.
fn check_bands(extractor: &Extractor<f32>, model: &Object) -> Result<()> {
    const KEY: &str = "num_mel_bins";
    const SECTIONS: [&str; 4] =
        ["", "/audio_config", "/encoder_config", "/thinker_config/audio_config"];
    let model = Value::from(model.clone());
    let bands = extractor.frequencies().len();
    let stated = |section| model.pointer(&format!("{section}/{KEY}"))?.as_u64();
    let Some(wanted) = SECTIONS.into_iter().find_map(stated) else { return Ok(()) };
    require!(
        [bands, extractor.values_per_frame()].contains(&(wanted as usize)),
        "this file gives {bands} filters, and the {MODEL} beside it has `{KEY}` = {wanted}; they \
         are not of one model, so correct one, or copy this file to a folder of its own"
    );
    Ok(())
}

/// A file that names no class leaves that to the model's `config.json`.
fn class_of(values: &Object, model: &Object) -> Result<&'static Class> {
    let name = (text_at(values, CLASS_KEY))
        .or_else(|| text_at(model, CLASS_KEY))
        .or_else(|| text_at(model, "model_type"));
    let name = name.ok_or_else(|| {
        Error::content(format_args!(
            "there is no `{CLASS_KEY}`, and no {MODEL} that names the model"
        ))
    })?;
    let is_in = |names: &str| names.split_whitespace().any(|own| own == name);
    if let Some(class) = CLASSES.iter().find(|class| class.name == name || is_in(class.models)) {
        return Ok(class);
    }
    require!(
        !is_in(TAKE_WAVEFORMS),
        "`{name}` gives its model the waveform itself, so there are no features to make"
    );
    let names: Vec<&str> = CLASSES.iter().map(Class::short_name).collect();
    let lacking = LACKING.iter().find(|(names, _)| is_in(names));
    Err(Error::content(format_args!(
        "cepstra lacks `{name}`{}. It has {}",
        lacking.map(|(_, reason)| format!(", which {reason}")).unwrap_or_default(),
        names.join(", ")
    )))
}
