//! The picture of each of the two pipelines, from its settings.

use tandem_shared::architecture::RegisterFile;

use super::config::FORWARDING;
use super::five_stage::Rules;
use crate::declaration::{Bypass, Datapath, Forwarding, Readiness, StageShape};
use crate::event::{Cache, Stage};
use crate::parts::units::Unit;
use crate::settings::Values;

const UNITS: [Stage; 4] = [Stage::Integer, Stage::Adder, Stage::Multiplier, Stage::Divider];

/// The course's pipeline. The results of the long units skip MEM.
pub(super) fn course(values: &Values) -> Datapath {
    let forwarding = Forwarding { paths: paths(), readiness: Readiness::AtOnce, ignored: None };
    Datapath { stages: stages(values, Stage::WriteBack), forwarding: values.get(FORWARDING).then_some(forwarding) }
}

/// The five-stage pipeline. A store can take what it stores as late as MEM.
pub(super) fn five_stage(values: &Values, rules: Rules) -> Datapath {
    let mut paths = paths();
    paths.push(Bypass { from: Stage::WriteBack, to: Stage::Memory });
    let ignored = if rules.compare_flags_delay { None } else { Some(RegisterFile::Flag) };
    let forwarding = Forwarding { paths, readiness: Readiness::AfterItsStage, ignored };
    Datapath { stages: stages(values, Stage::Memory), forwarding: values.get(FORWARDING).then_some(forwarding) }
}

fn stages(values: &Values, after_long_units: Stage) -> Vec<StageShape> {
    let long_unit = |unit: Unit, job| {
        let timing = unit.timing(values);
        let shape = StageShape::new(unit.stage(), job, &[after_long_units]);
        StageShape { cycles: timing.latency, is_pipelined: timing.is_pipelined, ..shape }
    };
    vec![
        StageShape { cache: Some(Cache::Instruction), ..StageShape::new(Stage::Fetch, "fetch", &[Stage::Decode]) },
        StageShape::new(Stage::Decode, "decode, branch", &UNITS),
        StageShape::new(Stage::Integer, "integer unit", &[Stage::Memory]),
        long_unit(Unit::Adder, "adder"),
        long_unit(Unit::Multiplier, "multiplier"),
        long_unit(Unit::Divider, "divider"),
        StageShape { cache: Some(Cache::Data), ..StageShape::new(Stage::Memory, "memory", &[Stage::WriteBack]) },
        StageShape::new(Stage::WriteBack, "write-back", &[]),
    ]
}

/// From MEM and WB to every unit, and from MEM to a branch in ID. What WB has, ID reads from the register file.
fn paths() -> Vec<Bypass> {
    let mut paths = vec![Bypass { from: Stage::Memory, to: Stage::Decode }];
    for from in [Stage::Memory, Stage::WriteBack] {
        paths.extend(UNITS.map(|to| Bypass { from, to }));
    }
    paths
}
