//! The file of the interactive page. What it does in a browser is tested in `cli/tests/browser`.

use pretty_assertions::assert_eq;
use tandem_testing::{Trace, says};
use tandem_timing::Machine;

use crate::support::{Output, Replay, WHOLE_RUN};

#[test]
fn users_text_cannot_escape_from_the_page() {
    // The last two comments are the marks at which the page's template is filled in.
    let source = "HLT # </script><img src=x> <!-- /* data */ /* script */";
    let page = Replay::new(Trace::of(source), Machine::Mips, "").show(Output::Page, WHOLE_RUN);

    // The page's own two close its data and its script.
    assert_eq!(page.matches("</script>").count(), 2);
    assert!(!page.contains("<img"));
    assert!(!page.contains("<!--"));
    says(&page, &["\\u003c/script>\\u003cimg src=x>"]);
}

#[test]
fn a_page_of_a_long_run_is_small_and_has_the_whole_runs_totals() {
    let source = "
              LI    R1, 5000000
        loop: DSUBI R1, R1, 1
              BNEZ  R1, loop";
    let page = Replay::new(Trace::of(source), Machine::Mips, "").show(Output::Page, 9_000_000..=u64::MAX);

    // It holds at most 10,000 instructions, of a few hundred bytes each.
    assert!(page.len() < 4 << 20);
    says(&page, &[&format!(r#""number":{}"#, 9_000_000 + 10_000 - 1)]);

    says(&page, &[&format!(r#""instructions":{}"#, 1 + 2 * 5_000_000)]);
    // Instruction 9,000,000 is the 4,500,000th subtraction, so R1 has lost one fewer than that before it.
    says(&page, &[&format!(r#""name":"R1","file":"integer","words":[{}]"#, 5_000_000 - 4_499_999)]);
}
