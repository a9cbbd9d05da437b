//! The stages that only this machine has, as observers know them.

use crate::event::Stage;

pub(super) const IN_QUEUE: Stage = Stage::Own(0);
pub(super) const ISSUE: Stage = Stage::Own(1);
pub(super) const IN_STATION: Stage = Stage::Own(2);
pub(super) const ADDRESS_UNIT: Stage = Stage::Own(3);
pub(super) const BRANCH_UNIT: Stage = Stage::Own(4);
pub(super) const IN_BUFFER: Stage = Stage::Own(5);
pub(super) const COMMIT: Stage = Stage::Own(6);
