//! The programs that a search times its pipelines on.

use tandem_shared::text::quote;
use tandem_timing::Settings;
use tandem_timing::search::{Candidate, Sample, Sampler, Timed};

use super::budget::SAMPLE;
use super::meter::Meter;
use crate::failure::{Failure, Result};
use crate::inputs::{Input, Inputs, Store};
use crate::replay::Replay;
use crate::traces::unreadable;

/// However many programs there are, each has a sample of this many instructions.
const LEAST_SAMPLE: u64 = 300;

/// The settings that all the `inputs` have, their pipelines aside. A pipeline's file can hold only one of each.
pub(super) fn common_settings(inputs: &[Input]) -> Result<Settings> {
    let first = &inputs[0];
    for input in inputs {
        let settings = input.first_base();
        settings.check(&input.header)?;
        let mut keys = settings.values().into_iter().filter(|(key, _)| !settings.can_name_a_file(key));
        if let Some((key, _)) = keys.find(|(key, value)| first.first_base().value(key).as_ref() != Some(value)) {
            let message = format!("{} and {} differ in {}", first.path.display(), input.path.display(), quote(key));
            return Err(Failure::with_help(message, "give all the same settings, with `--config` or `--set`"));
        }
    }
    Ok(first.first_base().clone())
}

struct Program {
    name: String,
    store: Store,
    sample: Sample,
}

pub(super) struct Programs<'a> {
    each: Vec<Program>,
    settings: &'a Settings,
}

impl<'a> Programs<'a> {
    /// Makes or reads the trace of each input, and takes a sample of it.
    pub(super) fn trace(Inputs { inputs, open_sources }: Inputs, settings: &'a Settings, seed: u64) -> Result<Self> {
        // Each counts the same in a harmonic mean, however long it is.
        let sample_size = (SAMPLE / inputs.len() as u64).max(LEAST_SAMPLE);
        let mut each = Vec::new();
        for (input, open_source) in inputs.iter().zip(open_sources) {
            let name = input.path.display().to_string();
            let store = Store::fill(input, open_source, Store::MOST_BYTES / inputs.len())?;
            let mut sampler = Sampler::new(&store.header, settings, store.instructions, sample_size, seed)?;
            store.stream(&mut |block| sampler.feed(block).map_err(|error| unreadable(&name, error)))?;
            let sample = sampler.finish().map_err(|error| Failure::new(format!("cannot sample {name}: {error}")))?;
            each.push(Program { name, store, sample });
        }
        Ok(Self { each, settings })
    }

    pub(super) fn names(&self) -> Vec<String> {
        self.each.iter().map(|program| program.name.clone()).collect()
    }

    /// How many they have together.
    pub(super) fn instructions(&self) -> u64 {
        self.each.iter().map(|program| program.store.instructions).sum()
    }

    /// How many their samples have together.
    pub(super) fn sampled(&self) -> u64 {
        self.each.iter().map(|program| program.sample.instructions()).sum()
    }

    pub(super) fn time_samples(&self, candidate: Candidate) -> Result<Timed> {
        let rates = self.each.iter().map(|program| program.sample.mips(&candidate)).collect::<Result<_, _>>();
        Ok(Timed { rates: rates.map_err(|error| Failure::new(error.to_string()))?, candidate })
    }

    /// Times `candidate` just as a sweep would, or gives `None` if it `must_stop` first.
    pub(super) fn time_in_full(
        &self,
        candidate: &Candidate,
        meter: &Meter,
        must_stop: impl Fn() -> bool,
    ) -> Result<Option<Timed>> {
        let settings = candidate.under(self.settings);
        let mut rates = Vec::new();
        for Program { name, store, .. } in &self.each {
            let mut is_too_late = false;
            let replay = Replay { header: &store.header, settings: &settings, name, files: &[] };
            let outcome = replay.time(|consume| {
                store.stream(&mut |block| {
                    is_too_late = must_stop();
                    if is_too_late {
                        // Only a failure stops a stream.
                        return Err(Failure::new("the time has run out"));
                    }
                    meter.advance(block.instructions().into());
                    consume(block)
                })
            });
            if is_too_late {
                return Ok(None);
            }
            rates.push(outcome?.mips().unwrap_or_default());
        }
        Ok(Some(Timed { candidate: candidate.clone(), rates }))
    }
}
