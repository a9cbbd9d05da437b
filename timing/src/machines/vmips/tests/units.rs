//! How long the units take, alone and in a chain.

use pretty_assertions::assert_eq;

use super::{duration, run};

#[test]
fn a_length_of_zero_still_takes_the_depth() {
    // With no request to make, a load takes `vlsPipelineDepth` from its dispatch.
    assert_eq!(duration("MTCL SR0\nLV VR1 SR0", ""), 11);
    // depth + max(1, ceil(0 / lanes)) - 1, and the multiplier's depth is 12.
    assert_eq!(duration("MTCL SR0\nMULVV VR1 VR1 VR1", ""), 12);
    // The published model has max(1, depth + floor(0 / lanes) - 1), which is max(1, 0) here.
    assert_eq!(duration("MTCL SR0\nADDVV VR1 VR1 VR1", "model=published pipelineDepthAdd=1"), 1);
}

#[test]
fn chaining_overlaps_a_consumer_with_all_but_the_start_of_its_producer() {
    // Hennessy and Patterson's example: a multiplier of depth 7 feeds an adder of depth 6 with 64 elements.
    let source = "MULVV VR1 VR2 VR3\nADDVV VR4 VR1 VR5";
    let textbook = "pipelineDepthMul=7 pipelineDepthAdd=6 numLanes=1";

    // Fetch and decode take 2 cycles. From there an instruction takes 1 to be dispatched, and depth + 63 in its unit.
    let product_done = 2 + 7 + 64;
    // The addition leaves decode in the cycle in which the product completes.
    assert_eq!(run(source, textbook).time.0, product_done + 6 + 64);
    // Chained, it completes its own depth plus one after the product.
    assert_eq!(run(source, &format!("{textbook} chaining=yes")).time.0, product_done + 6 + 1);
}
