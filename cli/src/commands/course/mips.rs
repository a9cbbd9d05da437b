//! The MIPS course's forms: `tandem inst.txt data.txt reg.txt config.txt result.txt`, and the scoreboard's with
//! no `reg.txt`.

use tandem_functional::{InstructionSet, StateFile};
use tandem_shared::Isa;
use tandem_views::{Rows, Views};

use super::file_order::{Files, Role};
use super::{Arguments, Loaded, load, machine_arguments};
use crate::arguments::{StateSource, WHOLE_RUN};
use crate::configuring::Configuration;
use crate::executing::{DryRun, Job, SaveFiles};
use crate::failure::Result;
use crate::loading::Sources;
use crate::outputs::Outputs;
use crate::replay::{Replay, UNSAVED_TRACE};

pub(super) fn run(files: Files<'_>, arguments: &Arguments) -> Result {
    files.check_count()?;
    files.check_names()?;
    let mut state = Vec::new();
    for (role, file) in [(Role::Data, StateFile::Data), (Role::Registers, StateFile::Registers)] {
        state.extend(files.get(role).map(|path| StateSource { file: file.declaration(), path: path.clone() }));
    }
    let code = files.program().clone();
    let sources = Sources { code, isa: InstructionSet::of(Isa::Mips), state, ..Sources::default() };

    let machine = machine_arguments(files.form.machine, files.get(Role::Settings), arguments);
    let loaded = Configuration::new(&machine).and_then(|configuration| load(&sources, configuration, arguments));
    if loaded.is_err() {
        // A wrong order explains more than the errors that it causes.
        files.check_contents()?;
    }
    let Loaded { execution, configured } = loaded?;
    let header = execution.header().clone();

    let mut outputs = Outputs::default();
    outputs.protect(files.inputs());
    let job = Job::start(execution, SaveFiles::default(), DryRun::Wanted)?;

    let replay = Replay { header: &header, settings: &configured.settings, name: UNSAVED_TRACE, files: &[] };
    let table = Rows::new(replay.subject(), outputs.create(files.result())?).with_totals();
    let mut views = Views::new(replay.subject());
    views.add(table, WHOLE_RUN);
    replay.time_with_views(views, |consume| Ok(job.stream_from_thread(consume)?.end))?;
    outputs.commit()
}
