//! The tables that the benchmark prints.

#[derive(Clone, Copy)]
pub(crate) enum Target {
    AtLeast(f64),
    AtMost(f64),
    /// Which way is better follows from the two.
    Range {
        floor: f64,
        goal: f64,
    },
    None,
}

pub(crate) fn heading(title: &str) {
    println!("\n| {title} | Measured | Figure | Target |\n|---|---|---|---|");
}

/// `figure` is `None` if it needs a peer that is not installed.
pub(crate) fn row(what: &str, measured: String, figure: Option<f64>, unit: &str, target: Target) {
    let verdict = |is_met: Option<bool>| is_met.map_or("", |is_met| if is_met { ": met" } else { ": MISSED" });
    let at_least = |least: f64| format!("{least} or more{}", verdict(figure.map(|figure| figure >= least)));
    let at_most = |most: f64| format!("{most} or less{}", verdict(figure.map(|figure| figure <= most)));
    let target = match target {
        Target::AtLeast(least) => at_least(least),
        Target::AtMost(most) => at_most(most),
        Target::Range { floor, goal } if goal > floor => format!("floor {}; goal {}", at_least(floor), at_least(goal)),
        Target::Range { floor, goal } => format!("floor {}; goal {}", at_most(floor), at_most(goal)),
        Target::None => String::new(),
    };
    let figure = figure.map_or("no peer".to_owned(), |figure| format!("{figure:.0$} {unit}", decimals(figure)));
    println!("| {what} | {measured} | {figure} | {target} |");
}

fn decimals(figure: f64) -> usize {
    match figure {
        ..0.1 => 3,
        ..10.0 => 2,
        _ => 1,
    }
}

pub(crate) fn against(what: &str, rate: f64, (name, peer): (&str, Option<f64>), target: Target) {
    row(what, format!("{rate:.1} M/s"), peer.map(|peer| rate / peer), &format!("x {name}"), target);
}

pub(crate) fn milliseconds(seconds: f64) -> String {
    format!("{:.1} ms", 1e3 * seconds)
}
