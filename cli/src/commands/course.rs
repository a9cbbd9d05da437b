//! The two courses' own command lines, which have no command word.

use std::path::{Path, PathBuf};

use clap::{Args, CommandFactory};
use tandem_functional::{Execution, StateFile, looks_like_assembly};
use tandem_shared::text::{nearest, quote};
use tandem_shared::{Diagnostic, Isa, Text};
use tandem_views::{Latencies, Rows, Views};

use crate::arguments::{Cli, ExecutionArguments, MachineArguments, ProgramArguments, assignment};
use crate::console::Console;
use crate::executing::{Job, SaveArguments};
use crate::failure::{Failure, Result};
use crate::loading::{Configured, Sources, listed};
use crate::outputs::Outputs;
use crate::replay::{Replay, WHOLE_RUN};

const FORM: &str = "the MIPS course's form is `tandem inst.txt data.txt reg.txt config.txt result.txt`";
/// The five files in order: the word that their names usually hold, and what they are.
const ROLES: [(&str, &str); 5] = [
    ("inst", "the program"),
    ("data", "the data"),
    ("reg", "the registers"),
    ("config", "the settings"),
    ("result", "the result"),
];

#[derive(Debug, Args)]
pub(crate) struct Arguments {
    /// The MIPS course's five files: inst.txt data.txt reg.txt config.txt result.txt
    #[arg(value_name = "FILE", conflicts_with = "iodir")]
    files: Vec<PathBuf>,
    /// Run the VMIPS course's folder, and write its dumps and instruction_latency.txt there
    #[arg(long, value_name = "DIR")]
    iodir: Option<PathBuf>,
    /// Set one key, over the course's settings file
    #[arg(long, value_name = "KEY=VALUE", value_parser = assignment)]
    set: Vec<(String, String)>,
    #[command(flatten)]
    execution: ExecutionArguments,
}

pub(crate) fn run(arguments: &Arguments) -> Result {
    match (&arguments.iodir, <&[PathBuf; 5]>::try_from(&arguments.files[..]), arguments.files.first()) {
        (Some(folder), ..) => vmips(folder, arguments),
        (None, Ok(files), Some(first)) if first.exists() || nearest_command(first).is_none() => mips(files, arguments),
        (None, _, Some(first)) if !first.exists() && first.extension().is_none() => {
            let error = Diagnostic::new(format!("{} is not a command", quote(&first.to_string_lossy())));
            Err(error.suggest(nearest_command(first).as_deref()).help("`tandem --help` lists the commands").into())
        }
        _ => {
            let error =
                Diagnostic::new(format!("expected a command or five files, and there are {}", arguments.files.len()));
            Err(error.help(FORM).help("`tandem run PROGRAM` takes a folder or an assembly file").into())
        }
    }
}

fn nearest_command(typed: &Path) -> Option<String> {
    let command = Cli::command();
    nearest(typed.to_str()?, command.get_subcommands().map(clap::Command::get_name)).map(str::to_owned)
}

fn out_of_order(path: &Path, is: usize, stands_for: usize) -> Failure {
    let (is, place) = (ROLES[is].1, ROLES[stands_for].1);
    Failure::with_help(
        format!("the files are in the wrong order: {} looks like {is}, in the place of {place}", path.display()),
        FORM,
    )
}

/// Data and registers look alike, so only their names can show that they are swapped.
fn check_names(files: &[PathBuf; 5]) -> Result {
    let roles = files.each_ref().map(|path| {
        let name = path.file_stem().unwrap_or_default().to_string_lossy().to_lowercase();
        let mut roles = (0..ROLES.len()).filter(|&role| name.contains(ROLES[role].0));
        roles.next().filter(|_| roles.next().is_none())
    });
    let is_misplaced = |place: usize| roles[place].is_some_and(|role| role != place);
    let swapped = (0..files.len()).find_map(|place| {
        roles[place].filter(|&role| is_misplaced(place) && is_misplaced(role)).map(|role| (place, role))
    });
    swapped.map_or(Ok(()), |(place, role)| Err(out_of_order(&files[place], role, place)))
}

/// Once the files have been refused, whether that is because of what stands where.
fn check_contents(files: &[PathBuf; 5]) -> Result {
    let role = |path: &PathBuf| {
        let text = Text::read(Some(path).filter(|path| path.is_file())?).ok()?;
        let sets_keys =
            text.statements().any(|(_, code)| code.to_lowercase().contains("cache") && code.contains([':', '=']));
        if looks_like_assembly(&text) { Some(0) } else { sets_keys.then_some(3) }
    };
    let roles: Vec<Option<usize>> = files[..4].iter().map(role).collect();
    let misplaced = roles
        .iter()
        .enumerate()
        .find_map(|(place, own)| own.filter(|&role| roles[role] != *own).map(|role| (place, role)));
    misplaced.map_or(Ok(()), |(place, role)| Err(out_of_order(&files[place], role, place)))
}

fn mips(files: &[PathBuf; 5], arguments: &Arguments) -> Result {
    check_names(files)?;
    let [code, data, registers, config, result] = files.clone();
    let state = vec![(StateFile::Data, data), (StateFile::Registers, registers)];
    let sources = Sources { code, isa: Some(Isa::Mips), state, config: Some(config) };
    let (execution, configured) =
        load(&sources, arguments).or_else(|failure| check_contents(files).and(Err(failure)))?;
    let header = execution.header().clone();
    let mut outputs = Outputs::default();
    outputs.protect(&files[..4]);
    let replay = Replay { header: &header, settings: &configured.settings, name: "the trace", files: &[] };
    let job = Job::new(execution, &SaveArguments::default(), true, &mut outputs)?;
    let mut views = Views::new(replay.subject());
    views.add(Rows::new(replay.subject(), outputs.create(&result)?).with_totals(), WHOLE_RUN);
    replay.before(views, None, |consume| job.stream_beside(consume))?;
    outputs.commit()
}

fn vmips(folder: &Path, arguments: &Arguments) -> Result {
    if !folder.is_dir() {
        return Err(Failure::with_help(
            format!("{} is not a folder", folder.display()),
            "`--iodir` takes the folder that holds Code.asm",
        ));
    }
    let sources = Sources::locate(folder, &ProgramArguments { isa: Some(Isa::Vmips), ..ProgramArguments::default() })?;
    let (execution, Configured { settings, files }) = load(&sources, arguments)?;
    let header = execution.header().clone();
    let mut outputs = Outputs::default();
    outputs.protect(sources.files().chain(&files));
    let replay = Replay { header: &header, settings: &settings, name: "the trace", files: &[] };
    let first_pass = Job::bare(execution.clone());
    let job = Job::new(execution, &SaveArguments { trace: None, out: Some(folder.to_owned()) }, true, &mut outputs)?;

    // The list of latencies begins with the total, and is too long to hold back.
    let cycles = replay.quietly(|consume| first_pass.stream(|block| consume(block)).map(drop))?.time;
    let mut views = Views::new(replay.subject());
    views.add(
        Latencies::new(replay.subject(), cycles, outputs.create(&folder.join("instruction_latency.txt"))?)?,
        WHOLE_RUN,
    );
    replay.before(views, None, |consume| job.stream(|block| consume(block)).map(drop))?;
    outputs.commit()?;
    Console::Out.print(&format!(
        "Read {}\nTotal cycle: {}\n",
        listed(sources.files().chain(&files)).join(", "),
        cycles.0
    ))
}

fn load(sources: &Sources, arguments: &Arguments) -> Result<(Execution, Configured)> {
    let mut options = arguments.execution.options();
    options.lean = true;
    let execution = sources.load(options)?;
    let machine = MachineArguments { set: arguments.set.clone(), ..MachineArguments::default() };
    let configured = machine.configure(execution.state().isa(), sources.config.as_ref())?;
    configured.settings.check(execution.header())?;
    Ok((execution, configured))
}
