//! Compatible types and their composite (C17 6.2.7).

use super::{Arity, ArrayLength, Signature, Type, TypeKind, Types};

impl Types {
    pub fn compatible(&self, a: Type, b: Type) -> bool {
        (a.qualifiers() == b.qualifiers() || self.is_error(a) || self.is_error(b)) && self.compatible_unqualified(a, b)
    }

    /// Compatible but for the outermost qualifiers.
    pub fn compatible_unqualified(&self, a: Type, b: Type) -> bool {
        use TypeKind::*;
        match (self.kind(a), self.kind(b)) {
            (x, y) if x == y => true,
            (Error, _) | (_, Error) => true,
            (Pointer(x), Pointer(y)) => self.compatible(x, y),
            (Array(_, ArrayLength::Fixed(m)), Array(_, ArrayLength::Fixed(n))) if m != n => false,
            (Array(x, _), Array(y, _)) => self.compatible(x, y),
            (Vector(x, m), Vector(y, n)) => m == n && self.compatible(x, y),
            (Enum(id), Int(kind)) | (Int(kind), Enum(id)) => self.enums[id].underlying == Some(kind),
            _ => self.signature(a).zip(self.signature(b)).is_some_and(|(x, y)| self.compatible_signatures(x, y)),
        }
    }

    fn compatible_signatures(&self, a: &Signature, b: &Signature) -> bool {
        let callable_without_prototype = |signature: &Signature| {
            signature.arity != Arity::Variadic
                && !signature.parameters.iter().any(|&parameter| self.is_changed_by_promotion(parameter))
        };
        self.compatible_unqualified(a.result, b.result)
            && match (a.arity, b.arity) {
                (Arity::Unspecified, _) => callable_without_prototype(b),
                (_, Arity::Unspecified) => callable_without_prototype(a),
                _ => {
                    a.arity == b.arity
                        && a.parameters.len() == b.parameters.len()
                        && a.parameters.iter().zip(&b.parameters).all(|(&x, &y)| self.compatible_parameters(x, y))
                }
            }
    }

    /// A transparent union stands for any of its members.
    fn compatible_parameters(&self, a: Type, b: Type) -> bool {
        let stands_for = |union: Type, other: Type| {
            self.record(union).is_some_and(|record| record.transparent)
                && self.fields(union).iter().any(|field| self.compatible_unqualified(field.ty, other))
        };
        self.compatible_unqualified(a, b) || stands_for(a, b) || stands_for(b, a)
    }

    /// All that two compatible types say, spelt as `a` where `b` adds nothing.
    pub fn composite(&mut self, a: Type, b: Type) -> Type {
        match (self.kind(a), self.kind(b)) {
            (x, y) if x == y => a,
            (TypeKind::Pointer(x), TypeKind::Pointer(y)) => match self.composite(x, y) {
                same if same == x => a,
                pointee => self.pointer_to(pointee).with(a.qualifiers()),
            },
            (TypeKind::Array(x, m), TypeKind::Array(y, n)) => {
                let length = match (m, n) {
                    (ArrayLength::Unknown, _) | (_, ArrayLength::Fixed(_)) => n,
                    _ => m,
                };
                match self.composite(x, y) {
                    same if same == x && length == m => a,
                    element => self.array_of(element, length).with(a.qualifiers()),
                }
            }
            _ => match (self.signature(a).cloned(), self.signature(b).cloned()) {
                (Some(x), Some(y)) => {
                    let merged = self.composite_signature(&x, y);
                    if merged == x { a } else { self.function(merged) }
                }
                _ => a,
            },
        }
    }

    fn composite_signature(&mut self, a: &Signature, b: Signature) -> Signature {
        let result = self.composite(a.result, b.result);
        match (a.arity, b.arity) {
            (Arity::Unspecified, _) => Signature { result, ..b },
            (_, Arity::Unspecified) => Signature { result, ..a.clone() },
            (arity, _) => {
                let parameters = a.parameters.iter().zip(&b.parameters).map(|(&x, &y)| self.composite(x, y)).collect();
                Signature { result, parameters, arity }
            }
        }
    }
}
