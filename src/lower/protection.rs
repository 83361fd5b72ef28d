//! Which functions the stack protector is for. The rules are gcc's.

use crate::sema::program::{Body, Global};
use crate::sema::types::{Type, Types};
use crate::semantics::StackProtector;

/// A smaller array of characters is no buffer.
const MIN_BUFFER: u64 = 8;

pub fn has_buffers(global: &Global, body: &Body, types: &Types, level: StackProtector) -> bool {
    let mut named = body.locals.values().filter(|local| local.name.is_some());
    match level {
        StackProtector::None => false,
        _ if global.attributes.stack_protected == Some(true) => true,
        StackProtector::Explicit => false,
        StackProtector::All => true,
        _ if body.grows_stack => true,
        StackProtector::Buffers => {
            let is_buffer = |array, element| {
                types.size_of(element) == Some(1) && types.size_of(array).is_none_or(|size| size >= MIN_BUFFER)
            };
            named.any(|local| holds_array(types, local.ty, &is_buffer))
        }
        StackProtector::Strong => named.any(|local| local.address_taken || holds_array(types, local.ty, &|_, _| true)),
    }
}

/// `counts` gets an array's type and that of its elements.
fn holds_array(types: &Types, ty: Type, counts: &dyn Fn(Type, Type) -> bool) -> bool {
    match types.array(ty) {
        Some((element, _)) => counts(ty, element) || holds_array(types, element, counts),
        None => types.fields(ty).iter().any(|field| holds_array(types, field.ty, counts)),
    }
}
