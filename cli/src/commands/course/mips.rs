//! The MIPS course's form: `tandem inst.txt data.txt reg.txt config.txt result.txt`.

use tandem_functional::{InstructionSet, StateFile};
use tandem_shared::Isa;
use tandem_views::{Rows, Views};

use super::file_order::{self, FiveFiles};
use super::{Arguments, Loaded, load, machine_arguments};
use crate::arguments::{StateSource, WHOLE_RUN};
use crate::configuring::Configuration;
use crate::executing::{DryRun, Job, SaveFiles};
use crate::failure::Result;
use crate::loading::Sources;
use crate::outputs::Outputs;
use crate::replay::{Replay, UNSAVED_TRACE};

pub(super) fn run(files: &FiveFiles, arguments: &Arguments) -> Result {
    file_order::check_names(files)?;
    let [code, data, registers, config, result] = files;
    let state = vec![
        StateSource { file: StateFile::Data.declaration(), path: data.clone() },
        StateSource { file: StateFile::Registers.declaration(), path: registers.clone() },
    ];
    let sources = Sources { code: code.clone(), isa: InstructionSet::of(Isa::Mips), state, ..Sources::default() };

    let machine = machine_arguments(Isa::Mips, Some(config), arguments);
    let loaded = Configuration::new(&machine).and_then(|configuration| load(&sources, configuration, arguments));
    if loaded.is_err() {
        // A wrong order explains more than the errors that it causes.
        file_order::check_contents(files)?;
    }
    let Loaded { execution, configured } = loaded?;
    let header = execution.header().clone();

    let mut outputs = Outputs::default();
    outputs.protect([code, data, registers, config]);
    let job = Job::start(execution, SaveFiles::default(), DryRun::Wanted)?;

    let replay = Replay { header: &header, settings: &configured.settings, name: UNSAVED_TRACE, files: &[] };
    let table = Rows::new(replay.subject(), outputs.create(result)?).with_totals();
    let mut views = Views::new(replay.subject());
    views.add(table, WHOLE_RUN);
    replay.time_with_views(views, None, |consume| job.stream_from_thread(consume))?;
    outputs.commit()
}
