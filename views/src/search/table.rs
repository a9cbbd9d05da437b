//! A search for a person: a row for each pipeline on the front.

use tandem_timing::Settings;
use tandem_timing::declaration::BlockShape;
use tandem_timing::search::{Candidate, Timed, machine};

use super::{Results, fastest, file_name, preset_name};
use crate::layout::{Table, count, grouped, shortened, wrapped};

/// The most columns for a pipeline's stages.
const WIDEST_OUTLINE: usize = 24;

impl Results {
    /// A table of the front that fits `width` columns, with speed-ups over the fastest preset.
    pub fn fitted_table(&self, width: usize) -> String {
        let front = self.front();
        let baseline = fastest(&self.presets());
        let best = fastest(&front).map(|timed| timed.candidate.cost());

        let mut table = Table::new("<>>>><<").with_keys(1);
        table.row(["file", "blocks", "hardware", "MIPS", if baseline.is_some() { "speed-up" } else { "" }, "stages"]);
        for timed in front {
            let cost = timed.candidate.cost();
            let marks = timed.candidate.preset().into_iter().chain((best == Some(cost)).then_some("best"));
            table.row([
                file_name(cost),
                cost.blocks.to_string(),
                cost.hardware.to_string(),
                format!("{:.2}", timed.mips()),
                baseline.map_or(String::new(), |baseline| format!("{:.3}", timed.mips() / baseline.mips())),
                shortened(&outline(&timed.candidate), WIDEST_OUTLINE),
                marks.collect::<Vec<_>>().join(", "),
            ]);
        }
        table.fitted("", width) + &wrapped(&self.caption(baseline), width, 0)
    }

    fn caption(&self, baseline: Option<&Timed>) -> String {
        let mut text = String::new();
        if self.account.programs.len() > 1 {
            text += "Means are harmonic. ";
        }
        text += "Stages: the blocks in each, or a buffer's [slots].\n";
        if let Some(baseline) = baseline {
            let cost = baseline.candidate.cost();
            text += &format!(
                "Speed-ups are over {}: {:.2} MIPS with {} blocks and hardware {}.\n",
                preset_name(&baseline.candidate),
                baseline.mips(),
                cost.blocks,
                cost.hardware
            );
        }
        text + &format!(
            "Seed {}: {} timed on a sample, and {} of them in full.\n",
            self.account.seed,
            count(self.account.pipelines, "pipeline"),
            grouped(self.finalists.len() as u64)
        )
    }
}

/// How many blocks each stage has, such as `2 1 [4] 2`.
fn outline(candidate: &Candidate) -> String {
    let shape = machine().and_then(|machine| candidate.under(&Settings::new(machine)).hardware().pipeline);
    let blocks = shape.map(|shape| shape.blocks).unwrap_or_default();
    let stage = |blocks: &[BlockShape]| match blocks {
        [buffer] if buffer.ops.is_empty() => format!("[{}]", buffer.slots),
        _ => blocks.len().to_string(),
    };
    blocks.chunk_by(|one, next| one.stage == next.stage).map(stage).collect::<Vec<_>>().join(" ")
}
