//! No key of the settings is ignored.

use tandem_testing::random::vmips_trace;

use super::{CHOICES, DECOUPLED_CHOICES, rows};
use crate::machines::tests::settings;
use crate::machines::tests::values::Values;
use crate::{Machine, Simulation};

const EVERY_UNIT: &str = "
    LS     SR1 SR0 0
    LV     VR7 SR0
    LVI    VR1 SR0 VR7      # scattered over the banks
    SV     VR0 SR0          # these fill the data queue
    SV     VR0 SR0
    SV     VR0 SR0
    MULVV  VR2 VR0 VR0      # and these the compute queue
    MULVV  VR3 VR0 VR0
    MULVV  VR4 VR0 VR0
    DIVVS  VR5 VR1 SR1
    ADDVV  VR1 VR0 VR0      # writes what the division reads
    PACKLO VR6 VR5 VR1
    ADD    SR0 SR2 SR2
    ADD    SR3 SR2 SR2";

#[test]
fn every_key_changes_some_result() {
    // The decoupled scalar unit is never busy for long enough to fill its queue. The published one stands still
    // while the multiplier works.
    let branches = format!("MULVV VR1 VR1 VR1\n{}", "BNE SR0 SR0 1\n".repeat(9));
    let choices = [CHOICES, DECOUPLED_CHOICES, &[("model", "decoupled published")]].concat();

    for key in Values::of(&settings(Machine::Vmips, "")).keys() {
        let (_, values) = choices.iter().find(|(name, _)| *name == key).expect("every key has its choices");

        let mut results = Vec::new();
        for value in values.split(' ') {
            results.push(match key {
                "scalarQueueDepth" => rows(&branches, &format!("model=published {key}={value}")),
                _ => rows(EVERY_UNIT, &format!("{key}={value}")),
            });
        }
        assert!(results.iter().any(|rows| *rows != results[0]), "{key}");
    }
}

#[test]
fn the_published_model_refuses_what_its_program_lacks() {
    let header = vmips_trace("LV VR1 SR0").header;
    let is_accepted = |assignments: &str| {
        let settings = settings(Machine::Vmips, &format!("model=published {assignments}"));
        Simulation::new(&header, &settings, ()).is_ok()
    };

    for assignment in ["bankBusyTime=5", "vlsLanes=2", "warHazards=yes", "chaining=on"] {
        assert!(!is_accepted(assignment), "{assignment}");
    }
    // A busy time that equals the depth is the default one.
    assert!(is_accepted("vlsPipelineDepth=5 vdmBankWait=5"));
}
