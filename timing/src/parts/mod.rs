//! Parts that any machine can use, each with its keys. A machine lists those keys that it lets users set.

pub(crate) mod bus;
pub(crate) mod cache;
pub(crate) mod changes;
mod divisor;
pub(crate) mod few_registers;
pub(crate) mod hierarchy;
pub(crate) mod predictor;
pub(crate) mod registers;
pub(crate) mod strides;
pub(crate) mod units;
pub(crate) mod warm_up;
