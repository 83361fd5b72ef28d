//! Alias regions, which stand for the type of an access.

/// The `user_id` of an alias region. Accesses of no such kind are in region 0, which meets them all.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Region {
    Short = 1,
    Int,
    Long,
    Pointer,
    Float,
    Double,
}
