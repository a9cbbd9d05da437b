//! `tandem search`: the fastest pipelines for some programs, within bounds on blocks and hardware.

mod arguments;
mod budget;
mod folder;
mod meter;
mod programs;
mod rounds;

use std::io::Write;

use tandem_shared::Diagnostic;
use tandem_shared::text::printable;
use tandem_timing::Settings;
use tandem_timing::search::{Search, Timed};
use tandem_views::layout::count;
use tandem_views::search::{Account, PLOT_FILE, Results, file_name};

pub(crate) use self::arguments::Arguments;
use self::budget::{Clock, Plan};
use self::folder::{File, Folder};
use self::programs::{Programs, common_settings};
use self::rounds::Rounds;
use crate::configuring::ForeignKeys;
use crate::console;
use crate::failure::Result;
use crate::outputs::Outputs;
use crate::threads;

pub(crate) fn run(mut arguments: Arguments) -> Result {
    let clock = Clock::start(arguments.effort.time);
    arguments.inputs.settle();
    let mut outputs = Outputs::default();
    let reading = arguments.reading();
    let mut opened = reading.open(&[arguments.machine()], ForeignKeys::Refused, &mut outputs)?;
    reading.check_options(&opened.inputs)?;
    let settings = common_settings(&opened.inputs)?;
    let search = Search::new(&settings, arguments.bounds(), arguments.effort.seed)?;
    let folder = Folder::prepare(&arguments.out, &mut outputs)?;

    reading.run_once(&mut opened.inputs, &mut opened.open_sources, &mut outputs)?;
    let programs = Programs::trace(opened, &settings, arguments.effort.seed)?;
    let results = threads::pool(arguments.effort.jobs)?.install(|| find(search, &programs, &arguments, clock))?;

    let mut files: Vec<File> = results.front().into_iter().map(|timed| pipeline_file(timed, &settings)).collect();
    let pipelines = count(files.len() as u64, "pipeline");
    files.push(File { name: PLOT_FILE.to_owned(), text: results.plot()? });
    let console = outputs.console();
    let replaced = folder.write(&files, outputs)?;

    if arguments.json {
        let mut out = console.writer();
        results.write_json(&mut out)?;
        return Ok(out.flush()?);
    }
    console.print(&results.fitted_table(console.width()))?;
    let earlier = if replaced > 0 { ", in place of an earlier search's" } else { "" };
    let folder = printable(&arguments.out.to_string_lossy());
    console.print_wrapped(&format!("Wrote {pipelines} and {PLOT_FILE} into {folder}{earlier}.\n"))
}

fn find(search: Search, programs: &Programs<'_>, arguments: &Arguments, clock: Clock) -> Result<Results> {
    let plan = Plan::new(&arguments.effort, programs.instructions(), programs.sampled());
    let mut account = Account::default();
    account.programs = programs.names();
    account.seed = arguments.effort.seed;

    let mut rounds = Rounds { search, programs, plan, clock, account };
    rounds.make_tries()?;
    let finalists = rounds.time_finalists()?;

    let Rounds { search, account, .. } = rounds;
    if account.is_cut_short {
        warn_of_time(arguments, account.tries, finalists.len());
    }
    if arguments.effort.finalists.is_none() {
        warn_if_too_few(plan.finalists, search.essential_finalists());
    }
    Ok(Results::new(account, arguments.bounds(), finalists))
}

fn warn_of_time(arguments: &Arguments, tries: u64, finalists: usize) {
    let message = format!("the time budget of {} s cut the search short", arguments.effort.time.as_secs_f64());
    let warning = Diagnostic::new(message)
        .help(format!("`--tries {tries} --finalists {finalists} --time 0` repeats this result"))
        .help("`--time 0` alone lets it finish");
    console::warn(warning);
}

fn warn_if_too_few(finalists: usize, essential: usize) {
    if finalists < essential {
        let message = format!("only {finalists} of the {essential} best pipelines and presets can be timed in full");
        let warning = Diagnostic::new(message)
            .help(format!("`--finalists {essential} --time 0` times them all"))
            .help("`--length` or `--function` takes a part of each program, which is quicker");
        console::warn(warning);
    }
}

fn pipeline_file(timed: &Timed, settings: &Settings) -> File {
    let cost = timed.candidate.cost();
    let heading = format!(
        "# {}, hardware {}: {:.2} MIPS on the programs of its search. Use it with `--set pipeline=FILE`.\n",
        count(cost.blocks as u64, "block"),
        cost.hardware,
        timed.mips()
    );
    File { name: file_name(cost), text: heading + &timed.candidate.to_file(settings) }
}
