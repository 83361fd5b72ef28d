//! What all CLIF here promises, and the means to read and edit it that every later stage shares.
//!
//! Lowering establishes these, and every pass preserves them:
//!
//! - Functions and data are named as [`Name`] encodes it.
//! - An address, even a function's, comes from `symbol_value` or `tls_value`.
//! - A call's signature is the call's own. Without a prototype it may differ from the callee's.
//! - The program's loads and stores have an alias [`Region`], which means the same in all functions.
//! - Ordinary accesses are `notrap`. Volatile ones are not, and have a `sequence_point` on both
//!   sides. A `sequence_point` alone is a compiler barrier.
//! - Loads from read-only globals are `readonly`.
//! - Stack slots are reached through `stack_addr`. Locals of disjoint scopes may share one, and slots with one key
//!   are never in use together.
//! - A `long double` result stays in a machine register between a call and the helper call next to
//!   it, so calls keep their order.
//! - A call that has cleanups to run if it unwinds has one more result, [`CAUGHT`].
//! - [`vector`] says how vectors are typed.

pub mod cfg;
pub mod check;
mod function;
pub mod instruction;
mod name;
mod origin;
mod region;
pub mod text;
mod trap;
pub mod vector;

pub use function::{LoweredFunction, Route, VariableLocation};
pub use name::{CAUGHT, Name, Routine, StandIn};
pub use origin::{InlinedCall, InlinedCallId, Note, Origin, Origins, Use};
pub use region::Region;
pub use trap::{PREFETCHES, REQUESTED_TRAP, UNREACHABLE};
