//! A buffered writer whose errors say what could not be written.

use std::fmt::Display;
use std::io::{self, BufWriter, Write};

const BUFFER_BYTES: usize = 64 << 10;

pub(crate) type Output = BufWriter<NamedWriter>;

pub(crate) struct NamedWriter {
    name: String,
    out: Box<dyn Write + Send>,
}

impl NamedWriter {
    pub(crate) fn buffered(name: impl Display, out: impl Write + Send + 'static) -> Output {
        let named = Self { name: name.to_string(), out: Box::new(out) };
        BufWriter::with_capacity(BUFFER_BYTES, named)
    }
}

impl Write for NamedWriter {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.out.write(bytes).map_err(|error| unwritable(&self.name, &error))
    }

    fn flush(&mut self) -> io::Result<()> {
        self.out.flush().map_err(|error| unwritable(&self.name, &error))
    }
}

/// Words `error` for the user. Its kind stays, so that a closed pipe is still known for one.
pub(crate) fn unwritable(name: impl Display, error: &io::Error) -> io::Error {
    io::Error::new(error.kind(), format!("cannot write {name}: {error}"))
}
