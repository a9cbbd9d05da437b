//! The vector programs of `testcases/`, against the same mathematics in plain Rust.
//!
//! The comment at the top of each program says where it keeps its inputs and its outputs.

use std::fs;

use pretty_assertions::assert_eq;
use tandem_functional::{Options, StateFile};
use tandem_shared::architecture::RegisterFile;
use tandem_shared::vector::ELEMENTS;
use tandem_shared::{Address, State};
use tandem_testing::{Trace, testcase};

/// `count` words of vector memory.
fn words(state: &State, start: u32, count: u32) -> Vec<i32> {
    (start..start + count).map(|address| state.word(Address(address)).unwrap()).collect()
}

fn dot(left: &[i32], right: &[i32]) -> i32 {
    left.iter().zip(right).map(|(left, right)| left * right).sum()
}

#[test]
fn the_dot_product_is_right() {
    let state = Trace::testcase("dot-product").state;
    let product = words(&state, 2048, 1);
    assert_eq!(product, [dot(&words(&state, 0, 450), &words(&state, 450, 450))]);

    // Both vectors are 0 to 449, and the squares up to n add up to n (n + 1) (2n + 1) / 6.
    assert_eq!(product, [449 * 450 * 899 / 6]);
}

/// Asserts that y = W x, for a matrix whose rows begin `rows_apart` words apart.
#[track_caller]
fn assert_layer_is_right(state: &State, rows_apart: u32) {
    let inputs = words(state, 0, 256);
    let expected: Vec<i32> = (0..256).map(|row| dot(&words(state, 512 + rows_apart * row, 256), &inputs)).collect();
    assert_eq!(words(state, 256, 256), expected);
}

#[test]
fn the_layer_is_right_with_its_own_weights() {
    assert_layer_is_right(&Trace::testcase("fully-connected").state, 1);
}

#[test]
fn the_layer_is_right_with_a_dense_matrix() {
    // A multiplicative hash fills x, y and W with scattered bytes.
    let byte_at = |address: u32| (address.wrapping_mul(2_654_435_761) >> 24) as i8;
    let vectors: String = (0..512 + 256 * 256).map(|address| format!("{}\n", byte_at(address))).collect();
    // The last of these says how far apart the rows are.
    let scalars = "64\n1\n256\n256";

    let source = fs::read_to_string(testcase("fully-connected/Code.asm")).unwrap();
    let files = [(StateFile::ScalarMemory, scalars), (StateFile::VectorMemory, &vectors)];
    assert_layer_is_right(&Trace::with(&source, &files, &Options::default()).state, 256);
}

#[test]
fn the_convolution_is_right() {
    const IMAGE: usize = 128;
    const KERNEL: usize = 8;
    const OUTPUT: usize = IMAGE - KERNEL + 1;

    let state = Trace::testcase("convolution").state;
    let kernel = words(&state, 0, 64);
    // Only the first 64 pixels are given, and the program makes the rest by this rule.
    let mut image = words(&state, 128, 64);
    for pixel in 64..IMAGE * IMAGE {
        image.push((37 * image[pixel - 64] + 1) % 251);
    }

    let mut expected = Vec::new();
    for top in 0..OUTPUT {
        for left in 0..OUTPUT {
            let mut sum = 0;
            for (row, weights) in kernel.chunks(KERNEL).enumerate() {
                let start = IMAGE * (top + row) + left;
                sum += dot(weights, &image[start..start + KERNEL]);
            }
            expected.push(sum);
        }
    }
    // The outputs are too many to print.
    assert!(words(&state, 20_000, expected.len() as u32) == expected);
}

/// The final state of `vmips-tour`, and its two input vectors of 8 elements, which it calls a and b.
struct Tour {
    state: State,
    a: Vec<i32>,
    b: Vec<i32>,
}

impl Tour {
    fn run() -> Self {
        let state = Trace::testcase("vmips-tour").state;
        Self { a: words(&state, 0, 8), b: words(&state, 8, 8), state }
    }

    fn element_by_element(&self, operation: fn(i32, i32) -> i32) -> Vec<i32> {
        self.a.iter().zip(&self.b).map(|(&a, &b)| operation(a, b)).collect()
    }
}

#[test]
fn the_tours_arithmetic_is_right() {
    let tour = Tour::run();
    let expected = tour.element_by_element(|a, b| ((((a + b) * a - b) / 2 + 2) * -7 - 8) / 2);
    assert_eq!(words(&tour.state, 16, 8), expected);
}

/// What the tour's twelve compares, each masking one operation, leave in an element of VR5.
fn after_masked_operations(a: i32, b: i32) -> i32 {
    let mut element = 0;
    // Six compare a with the vector b, and six with the scalar 2.
    for other in [b, 2] {
        if a == other {
            element += 2;
        }
        if a != other {
            element *= -7;
        }
        if a > other {
            element += a;
        }
        if a < other {
            element -= b;
        }
        if a >= other {
            element *= 2;
        }
        if a <= other {
            element += 8;
        }
    }
    element
}

#[test]
fn the_tours_compares_mask_the_right_elements() {
    let tour = Tour::run();
    assert_eq!(words(&tour.state, 24, 8), tour.element_by_element(after_masked_operations));

    let population = tour.a.iter().filter(|&&a| a >= 2).count();
    assert_eq!(tour.state.vector_memories().unwrap().scalar[8], population as i32);
}

#[test]
fn the_tours_unpack_interleaves_the_low_halves() {
    let Tour { state, a, b } = Tour::run();
    assert_eq!(words(&state, 32, 8), [a[0], b[0], a[1], b[1], a[2], b[2], a[3], b[3]]);
}

#[test]
fn the_tours_strided_load_and_store_copy_every_other_word() {
    let Tour { state, a, b } = Tour::run();
    let mut expected = [a, b].concat();
    for odd in (1..16).step_by(2) {
        expected[odd] = 0;
    }
    assert_eq!(words(&state, 40, 16), expected);
}

#[test]
fn the_tours_gather_and_scatter_take_their_indices_from_a() {
    let Tour { state, a, b } = Tour::run();
    let scattered: Vec<i32> = a.iter().map(|&index| state.word(Address(56 + index as u32)).unwrap()).collect();
    assert_eq!(scattered, b);

    let vr4 = &state.file(RegisterFile::Vector)[4 * ELEMENTS..];
    let gathered: Vec<i32> = a.iter().map(|&index| b[index as usize]).collect();
    assert_eq!(vr4[..8], gathered);
}
