//! Gives utterances the speakers, warps and orders that Kaldi's tables have for them.

use std::path::Path;
use std::sync::Arc;

use cepstra_io::spelling::{escaped_key, table_key};
use cepstra_io::{CmvnScope, KaldiTable, Source};

use super::utterance::Utterance;
use crate::error::{Result, require};
use crate::files::kaldi_file;
use crate::options::Options;
use crate::settings::Settings;

#[derive(Clone)]
pub struct Assignments {
    speakers: Option<Arc<KaldiTable<String>>>,
    warps: Option<Warps>,
    orders: Option<Arc<KaldiTable<usize>>>,
    /// Whether statistics are gathered by speaker.
    pools_speakers: bool,
}

#[derive(Clone)]
struct Warps {
    table: Arc<KaldiTable<f64>>,
    by_speaker: bool,
}

impl Warps {
    /// A table of speakers comes first, as in Kaldi's recipes.
    fn read(spk2warp: Option<&Path>, utt2warp: Option<&Path>) -> Result<Option<Self>> {
        let table = spk2warp.or(utt2warp).map(KaldiTable::of_warps).transpose()?;
        Ok(table.map(|table| Self { table: table.into(), by_speaker: spk2warp.is_some() }))
    }
}

impl Assignments {
    /// The tables that the call names.
    pub fn new(options: &Options, settings: &Settings) -> Result<Self> {
        let speakers = options.utt2spk.as_ref().map(KaldiTable::of_speakers).transpose()?;
        let orders = options.spk2order.as_ref().map(KaldiTable::of_orders).transpose()?;
        require!(
            orders.is_none() || settings.config.clone().spectrum.order_mut().is_some(),
            "`Options::spk2order` needs an LP or MVDR front-end, and this one has no spectrum.order"
        );
        Ok(Self {
            speakers: speakers.map(Arc::new),
            orders: orders.map(Arc::new),
            warps: Warps::read(options.spk2warp.as_deref(), options.utt2warp.as_deref())?,
            pools_speakers: settings.run.cmvn_scope == Some(CmvnScope::Speaker)
                || options.write_cmvn.is_some(),
        })
    }

    /// With the tables of a Kaldi folder, wherever the call names none.
    pub fn in_folder(&self, folder: &Path, options: &Options) -> Result<Self> {
        let present = |name| kaldi_file(folder, name);
        let mut own = self.clone();
        if own.warps.is_none() && !options.no_warp {
            own.warps =
                Warps::read(present("spk2warp").as_deref(), present("utt2warp").as_deref())?;
        }
        if own.speakers.is_none() && own.needs_speakers() {
            own.speakers =
                present("utt2spk").map(KaldiTable::of_speakers).transpose()?.map(Arc::new);
        }
        Ok(own)
    }

    pub fn needs_speakers(&self) -> bool {
        self.pools_speakers
            || self.orders.is_some()
            || self.warps.as_ref().is_some_and(|warps| warps.by_speaker)
    }

    pub fn warps_path(&self) -> Option<&Path> {
        self.warps.as_ref().map(|warps| warps.table.path())
    }

    /// An utterance that lacks what it needs becomes unusable.
    pub fn apply(&self, utterance: &mut Utterance) {
        if utterance.has_output()
            && let Err(unusable) = self.try_apply(utterance)
        {
            utterance.entry.source = unusable;
        }
    }

    fn try_apply(&self, utterance: &mut Utterance) -> Result<(), Source> {
        let Utterance { entry, key, warp, order, .. } = utterance;
        if self.needs_speakers() {
            let listed = self.speakers.as_ref().map(|table| table.get(key).cloned()).transpose();
            entry.speaker = listed.map_err(with_no_speaker)?.or(entry.speaker.take());
            if entry.speaker.is_none() {
                return Err(with_no_speaker(Source::Unusable {
                    list: entry.source.to_string().into(),
                    reason:
                        "give it one in `Options::utt2spk`, or in a manifest's column `speaker`"
                            .into(),
                }));
            }
        }
        let speaker = entry.speaker.as_deref().unwrap_or_default();
        if let Some(Warps { table, by_speaker }) = &self.warps {
            *warp =
                Some(if *by_speaker { of_speaker(table, speaker)? } else { *table.get(key)? });
        }
        *order = self.orders.as_ref().map(|table| of_speaker(table, speaker)).transpose()?;
        Ok(())
    }
}

/// A manifest's speaker may have a space, where a table's key cannot.
fn of_speaker<V: Copy>(table: &KaldiTable<V>, speaker: &str) -> Result<V, Source> {
    let by_name = |_| table.get(speaker).or_else(|_| table.get(&table_key(speaker)));
    table.get(&escaped_key(speaker)).or_else(by_name).copied()
}

fn with_no_speaker(mut unusable: Source) -> Source {
    if let Source::Unusable { reason, .. } = &mut unusable {
        reason.insert_str(0, "the utterance has no speaker: ");
    }
    unusable
}
