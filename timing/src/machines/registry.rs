//! What follows from the list of machines.

use std::fmt;

use tandem_shared::text::quote;
use tandem_shared::{Architecture, Diagnostic, Isa, Program, Section};

use super::Machine;
use crate::settings::Values;

/// Makes the enum `Machine`, and `AnyModel`, which passes each call of `Model` on to whichever machine it holds.
///
/// Those calls are generic over the observer, so that announcing costs nothing when nobody observes. A trait object
/// cannot pass such a call on, and a `match` must: this writes each `match`.
macro_rules! machines {
    ($($(#[$doc:meta])* $name:ident in $folder:ident,)*) => {
        use tandem_shared::{Block, Header, Program, Section};

        use crate::declaration::Declaration;
        use crate::error::TimingError;
        use crate::model::{Model, Sharing};
        use crate::observer::{Observation, Observer};
        use crate::settings::Values;
        use crate::summary::Summary;
        use crate::time::Time;

        /// A timing model.
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        #[non_exhaustive]
        pub enum Machine {
            $($(#[$doc])* $name,)*
        }

        impl Machine {
            /// Every machine.
            pub const ALL: &'static [Self] = &[$(Self::$name),*];

            /// What it says of itself.
            pub fn declaration(self) -> &'static Declaration {
                match self {
                    $(Self::$name => &$folder::DECLARATION,)*
                }
            }
        }

        pub(crate) enum AnyModel {
            $($name(Box<$folder::$name>),)*
        }

        impl AnyModel {
            pub(crate) fn sharing(machine: Machine) -> Option<Sharing> {
                match machine {
                    $(Machine::$name => $folder::$name::SHARING,)*
                }
            }

            pub(crate) fn new<O: Observer>(
                machine: Machine,
                header: &Header,
                values: &Values,
                observation: &Observation<O>,
            ) -> Self {
                match machine {
                    $(Machine::$name => Self::$name(Box::new(Model::new(header, values, observation))),)*
                }
            }

            pub(crate) fn learn(&mut self, program: &Program, section: Section) {
                match self {
                    $(Self::$name(model) => model.learn(program, section),)*
                }
            }

            pub(crate) fn feed<O: Observer>(
                &mut self,
                block: &Block,
                observation: &mut Observation<O>,
            ) -> Result<Time, TimingError> {
                match self {
                    $(Self::$name(model) => model.feed(block, observation),)*
                }
            }

            pub(crate) fn finish<O: Observer>(self, observation: &mut Observation<O>) -> Result<Summary, TimingError> {
                match self {
                    $(Self::$name(model) => model.finish(observation),)*
                }
            }
        }
    };
}

pub(super) use machines;

impl Machine {
    /// The machine that an instruction set runs on unless another is chosen.
    pub fn for_isa(isa: Isa) -> Self {
        Self::ALL.iter().copied().find(|machine| machine.runs(isa)).unwrap_or(Self::ALL[0])
    }

    /// The instruction set that it was made for. A scalar machine also runs any other scalar set.
    pub fn isa(self) -> Isa {
        self.declaration().isa
    }

    /// Its name in commands and JSON.
    pub fn name(self) -> &'static str {
        self.declaration().name
    }

    fn runs(self, isa: Isa) -> bool {
        self.isa().is_vector() == isa.is_vector()
    }

    /// Checks that it runs programs of `architecture`.
    pub fn check(self, architecture: &Architecture) -> Result<(), Diagnostic> {
        if self.runs(architecture.isa()) {
            return Ok(());
        }
        let message = format!("the `{self}` machine runs {} programs, and this is {architecture}", self.isa());
        Err(Diagnostic::new(message).help(format!("use `--machine {}`", Self::for_isa(architecture.isa()))))
    }

    /// Checks that it has a rule for every instruction of `sections`, and under `values` a place to execute it.
    pub(crate) fn check_instructions(
        self,
        program: &Program,
        sections: &[Section],
        values: &Values,
    ) -> Result<(), Diagnostic> {
        let declaration = self.declaration();
        for &section in sections {
            for (pc, instruction) in program.instructions_in(section) {
                if let Some(feature) = (declaration.lacks)(instruction) {
                    let message = format!(
                        "the `{self}` machine has no rule for {feature}, which the instruction at {} has",
                        instruction.address
                    );
                    return Err(program.error(pc, message));
                }
                if let Some(key) = (declaration.resource)(instruction, values).filter(|&key| values.get(key) == 0) {
                    let message = format!("`{}` is 0, and {} needs one", key.name, quote(&instruction.text));
                    return Err(program.error(pc, message).help(format!("set `{}` to 1 or more", key.name)));
                }
            }
        }
        Ok(())
    }
}

impl fmt::Display for Machine {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.name())
    }
}
