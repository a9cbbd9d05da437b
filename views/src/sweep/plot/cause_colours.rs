//! The colour of each cause, which is the same in every plot. The commonest have the hues that the page gives them.
//!
//! There are more causes than colours that can be told apart, so some that never meet in a sweep share one.

use plotters::style::RGBColor;
use tandem_timing::Cause;

/// Of a bar whose breakdown is not known.
pub(super) const NOT_KNOWN: RGBColor = RGBColor(214, 214, 214);

pub(super) fn colour(cause: Cause) -> RGBColor {
    match cause {
        Cause::Issue => RGBColor(43, 168, 138),
        Cause::Execution => RGBColor(160, 226, 186),
        Cause::Raw => RGBColor(240, 160, 32),
        Cause::Waw => RGBColor(245, 230, 90),
        Cause::War => RGBColor(140, 81, 10),
        Cause::BusyUnit => RGBColor(124, 196, 240),
        Cause::WriteBackPort | Cause::Clock => RGBColor(205, 180, 130),
        Cause::MemoryStage => RGBColor(140, 210, 70),
        Cause::ResultBus => RGBColor(0, 215, 225),
        Cause::Fetch => RGBColor(252, 185, 215),
        Cause::IcacheMiss => RGBColor(214, 100, 173),
        Cause::DcacheMiss | Cause::BankConflict => RGBColor(204, 51, 32),
        Cause::WriteThrough => RGBColor(150, 150, 40),
        Cause::BusWait => RGBColor(160, 140, 235),
        Cause::MemoryOrder => RGBColor(255, 135, 115),
        Cause::FullMissBuffers => RGBColor(112, 21, 50),
        Cause::FullQueue | Cause::FullStations | Cause::Decode => RGBColor(112, 48, 160),
        Cause::FullReorderBuffer => RGBColor(20, 40, 100),
        Cause::Order => RGBColor(27, 107, 53),
        Cause::Branch => RGBColor(31, 111, 200),
        Cause::UnresolvedBranch => RGBColor(70, 100, 115),
        Cause::Drain | Cause::Handshake => RGBColor(140, 140, 140),
        // For a cause that has yet to be given a colour.
        _ => RGBColor(30, 30, 30),
    }
}

#[cfg(test)]
mod tests {
    use tandem_timing::{Machine, Settings};

    use super::*;
    use crate::sweep::causes::every_cause;

    fn distance(RGBColor(red, green, blue): RGBColor, other: RGBColor) -> f64 {
        let differences = [red.abs_diff(other.0), green.abs_diff(other.1), blue.abs_diff(other.2)];
        differences.map(|difference| f64::from(difference).powi(2)).iter().sum::<f64>().sqrt()
    }

    #[test]
    fn causes_that_can_meet_in_a_sweep_have_colours_far_apart() {
        let mut five_stage = Settings::new(Machine::Mips);
        five_stage.choose_preset("textbook").unwrap();
        let mut declarations: Vec<_> = Machine::ALL.iter().map(|machine| machine.declaration()).collect();
        declarations.push(five_stage.declaration());

        for one in &declarations {
            assert!(one.causes.iter().all(|cause| every_cause(one.unit).contains(cause)));
            for other in declarations.iter().filter(|other| other.unit == one.unit && other.isa == one.isa) {
                for &cause in one.causes {
                    assert!(distance(colour(cause), NOT_KNOWN) > 45.0, "{cause:?}");
                    for &another in other.causes.iter().filter(|&&another| another != cause) {
                        assert!(distance(colour(cause), colour(another)) > 55.0, "{cause:?} and {another:?}");
                    }
                }
            }
        }
    }
}
