//! Plots of made-up sweeps, read back from their SVG.

use plotters::style::RGBColor;
use proptest::prelude::*;
use tandem_testing::random;
use tandem_timing::Cause;

use super::cause_colours::{NOT_KNOWN, colour};
use super::key::{Key, Progression};
use crate::plot::colours;
use crate::sweep::{Axis, Grid, Results};

/// A full grid with a key for each of the `lists` of values. At its nth point, from 1, the mth program takes 100 m
/// cycles to issue and waits 100 m n for registers.
fn sweep(programs: usize, lists: &[&str]) -> Results {
    let mut axes = Vec::new();
    for (index, list) in lists.iter().enumerate() {
        let values: Vec<String> = list.split(',').map(str::to_owned).collect();
        axes.push(Axis { key: format!("key{index}"), base: values[0].clone(), values, base_position: Some(0) });
    }
    let grid = Grid { axes, one_at_a_time: false, followers: Vec::new() };

    let mut runs: Vec<Box<[u64]>> = Vec::new();
    for issue in (1..=programs as u64).map(|program| 100 * program) {
        for raw in (1..=grid.points() as u64).map(|point| issue * point) {
            runs.push(Box::new([issue, issue + raw, 7, issue, raw, 0]));
        }
    }
    Results {
        machine: "mips".to_owned(),
        programs: (0..programs).map(|program| format!("program{program}")).collect(),
        grid,
        further: ["conflict_cycles", "issue_cycles", "raw_cycles", "branch_cycles"].map(String::from).to_vec(),
        runs,
    }
}

fn numbers(count: usize) -> String {
    (1..=count).map(|number| number.to_string()).collect::<Vec<_>>().join(",")
}

struct Figure(String);

impl Figure {
    fn of(results: &Results) -> Self {
        Self(results.plot().unwrap())
    }

    /// All that is written, in the order of drawing.
    fn texts(&self) -> Vec<&str> {
        self.0.lines().filter(|line| !line.starts_with('<')).collect()
    }

    fn count(&self, text: &str) -> usize {
        self.texts().iter().filter(|written| written.contains(text)).count()
    }

    fn has_lines(&self) -> bool {
        self.0.contains("stroke-width=\"2\"")
    }

    /// The height of each rectangle of this colour, in the order of drawing.
    fn heights(&self, RGBColor(red, green, blue): RGBColor) -> Vec<f64> {
        let fill = format!("fill=\"#{red:02X}{green:02X}{blue:02X}\"");
        let rectangles = self.0.lines().filter(|line| line.starts_with("<rect") && line.contains(&fill));
        rectangles
            .map(|line| line.split("height=\"").nth(1).unwrap().split('"').next().unwrap().parse().unwrap())
            .collect()
    }
}

/// Asserts that the first `heights` are in the proportion of `values`, to within the rounding of pixels.
#[track_caller]
fn assert_proportional(heights: &[f64], values: &[f64]) {
    let last = values.len() - 1;
    for (height, value) in heights.iter().zip(values) {
        assert!((height - heights[last] * value / values[last]).abs() <= 1.5, "{heights:?}");
    }
}

#[test]
fn the_values_of_a_key_decide_its_scale() {
    for (list, expected) in [
        ("no,yes,maybe", Progression::Categories),
        ("1,2,8,inf", Progression::Categories),
        ("1,2", Progression::Categories),
        ("0,1,2,4,8", Progression::Categories),
        ("1,4,7,10", Progression::Linear),
        ("0,1,2", Progression::Linear),
        ("4,1,2", Progression::Geometric),
        ("1,2,3,4,6,8,64", Progression::Geometric),
    ] {
        assert_eq!(Key::new(&sweep(1, &[list]).grid, 0).progression(), expected, "{list}");
    }
}

#[test]
fn categories_get_bars_that_start_at_zero() {
    let figure = Figure::of(&sweep(2, &["a,b,c"]));
    assert!(!figure.has_lines());
    assert_proportional(&figure.heights(colours::shade(1, 2)), &[400.0, 600.0, 800.0]);
}

#[test]
fn powers_of_two_get_a_line_on_a_logarithmic_scale() {
    let figure = Figure::of(&sweep(1, &["1,2,4,8"]));
    assert!(figure.has_lines());
    assert_eq!(figure.count("key0 (log scale)"), 1);
}

#[test]
fn the_parts_of_a_bar_are_as_high_as_their_causes_and_numbers_are_put_in_order() {
    let figure = Figure::of(&sweep(1, &["5,3,4"]));
    let [issue, raw] = [Cause::Issue, Cause::Raw].map(|cause| figure.heights(colour(cause)));
    assert_proportional(&[issue[0], raw[0], raw[2], raw[1]], &[100.0, 200.0, 100.0, 300.0]);
}

#[test]
fn the_legend_has_only_the_causes_that_appear() {
    let figure = Figure::of(&sweep(1, &["a,b"]));
    assert_eq!(["useful issue", "RAW", "branch", "not known"].map(|label| figure.count(label)), [1, 1, 0, 0]);
}

#[test]
fn a_breakdown_that_lacks_a_cause_or_does_not_add_up_is_not_shown() {
    let mut results = sweep(1, &["a,b,c"]);
    results.runs[0][5] = Results::UNKNOWN;
    results.runs[1][5] = 1;
    let figure = Figure::of(&results);
    // The legend has one more of each.
    assert_eq!([NOT_KNOWN, colour(Cause::Raw)].map(|colour| figure.heights(colour).len()), [2 + 1, 1 + 1]);

    results.runs[2][5] = Results::UNKNOWN;
    let figure = Figure::of(&results);
    assert_eq!(figure.count("Breakdown"), 0);
    assert_proportional(&figure.heights(colours::shade(0, 1)), &[200.0, 300.0, 400.0]);
}

#[test]
fn two_keys_get_a_heat_map_with_the_longer_across() {
    let figure = Figure::of(&sweep(1, &["a,b", "1,2,3"]));
    let texts = figure.texts();
    assert_eq!(texts[..14].join(" "), "program0 1 2 3 a b key1 key0 200 300 400 500 600 700");
    assert_eq!(figure.count("lower is better"), 1);
}

#[test]
fn many_numbers_against_two_values_get_a_pair_of_lines_for_each_program() {
    let figure = Figure::of(&sweep(2, &[&numbers(9), "a,b"]));
    assert_eq!(["program0, key1=", "program1, key1=", "is better"].map(|text| figure.count(text)), [2, 2, 0]);
}

#[test]
fn a_third_key_gets_a_map_for_each_value_or_else_is_held_and_named() {
    assert_eq!(Figure::of(&sweep(2, &["1,2,3", "x,y", "a,b,c"])).count("is better"), 2 * 2);

    let list = numbers(13);
    let figure = Figure::of(&sweep(1, &[&list, &list, &list]));
    assert_eq!(figure.count("is better"), 1);
    assert!(figure.texts().contains(&"at key2=1"));
}

#[test]
fn one_at_a_time_a_lone_value_stands_beside_the_base() {
    let mut results = sweep(1, &["new,base"]);
    results.grid.one_at_a_time = true;
    results.grid.axes[0] =
        Axis { key: "key".into(), values: vec!["new".into()], base: "base".into(), base_position: None };
    // The base is the first point, and is drawn second.
    assert_proportional(&Figure::of(&results).heights(colour(Cause::Raw)), &[200.0, 100.0]);
}

#[test]
fn more_programs_than_colours_are_shown_by_their_mean() {
    let figure = Figure::of(&sweep(8, &["1,2,3"]));
    assert_eq!(figure.count("harmonic mean of 8 programs"), 1);
    assert_eq!(figure.count("program7"), 1);
}

#[test]
fn a_plot_says_when_it_leaves_values_out() {
    assert_eq!(Figure::of(&sweep(1, &[&numbers(250)])).count("values of"), 0);
    assert_eq!(Figure::of(&sweep(1, &[&numbers(1000)])).count("1 in 4 values of key0"), 1);
}

proptest! {
    #![proptest_config(random::seeded(200))]

    #[test]
    fn any_sweep_has_a_plot_with_no_negative_size(
        programs in 1..10_usize,
        lists in prop::collection::vec("((0|1|2|-3|1e308|-1e308|1e-320|nan|/|é<|x{300}),){0,3}[0-9a]?", 0..4),
        is_one_at_a_time: bool,
        time in prop::sample::select(vec![None, Some(0), Some(u64::MAX)]),
        machine in prop::sample::select(vec!["mips", "aras"]),
    ) {
        let mut results = sweep(programs, &lists.iter().map(String::as_str).collect::<Vec<_>>());
        results.machine = machine.to_owned();
        results.grid.one_at_a_time = is_one_at_a_time;
        results.runs = results.runs.iter().cycle().take(results.size()).cloned().collect();
        if let Some(time) = time {
            results.runs[0][1] = time;
        }
        let Figure(svg) = Figure::of(&results);
        prop_assert!(!svg.contains("width=\"-") && !svg.contains("height=\"-"));
    }
}
