//! Vectors of 64 bytes where the ABI has each in a zmm register. Cranelift passes the halves apart, and finishing puts
//! them together on one side of the call and takes them apart on the other.

use cranelift_codegen::ir::{AbiParam, Signature};

use crate::ir::vector::{LOWER_HALF, UPPER_HALF, is_wide};

/// How many registers the ABI has for vector arguments.
const REGISTERS: usize = 8;

/// The numbers of the registers of each lower half and its upper half.
#[derive(Clone, Debug, Default)]
pub struct Halves {
    pub arguments: Vec<[u8; 2]>,
    pub result: Option<[u8; 2]>,
}

impl Halves {
    /// `None` if there are too few registers for the upper halves.
    pub fn of(signature: &Signature) -> Option<Self> {
        Some(Self { arguments: pairs(&signature.params)?, result: pairs(&signature.returns)?.pop() })
    }

    pub fn is_empty(&self) -> bool {
        self.arguments.is_empty() && self.result.is_none()
    }
}

fn pairs(parameters: &[AbiParam]) -> Option<Vec<[u8; 2]>> {
    let in_vectors = Vec::from_iter(parameters.iter().filter(|parameter| !parameter.value_type.is_int()));
    let marked = |mark| {
        let places = in_vectors.iter().zip(0..);
        places.filter(move |(parameter, _)| is_wide(parameter.value_type) && parameter.extension == mark).map(|it| it.1)
    };
    let pairs = Vec::from_iter(marked(LOWER_HALF).zip(marked(UPPER_HALF)).map(<[u8; 2]>::from));
    (pairs.is_empty() || in_vectors.len() <= REGISTERS).then_some(pairs)
}
