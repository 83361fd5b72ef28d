//! Adds what checked code needs to its object, so that the object stands alone as any other does.

use super::assembled::Assembled;
use super::sections::Location;
use super::{Contents, Writer, check_tables};
use crate::object::{Error, PicModel};

/// `starts` are the places of the functions that the object holds.
pub fn add(writer: &mut Writer, contents: &Contents, support: &[u8], starts: &[Location]) -> Result<(), Error> {
    // A library must not bring a heap or a signal handler of its own into a program that it may leave again.
    let is_in_program = writer.options.pic == PicModel::Executable || writer.symbols.find(b"main").is_some();
    check_tables::write(writer, contents, starts, is_in_program)?;
    Assembled::parse(support)?.merge_runtime(writer, is_in_program)
}
