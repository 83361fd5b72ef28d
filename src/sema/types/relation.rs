//! Compatible types and their composite (C17 6.2.7).

use rustc_hash::FxHashMap;

use super::{Arity, ArrayLength, Signature, SignatureId, Type, TypeKind, Types};

/// Typedefs can name one function type many times over in another, at each of many levels. So what has been
/// found of a pair of signatures is remembered.
type Pairs<T> = FxHashMap<(SignatureId, SignatureId), T>;

impl Types {
    pub fn compatible(&self, a: Type, b: Type) -> bool {
        self.agree(a, b, &mut Pairs::default())
    }

    /// Compatible but for the outermost qualifiers.
    pub fn compatible_unqualified(&self, a: Type, b: Type) -> bool {
        self.agree_unqualified(a, b, &mut Pairs::default())
    }

    fn agree(&self, a: Type, b: Type, seen: &mut Pairs<bool>) -> bool {
        (a.qualifiers() == b.qualifiers() || self.is_error(a) || self.is_error(b)) && self.agree_unqualified(a, b, seen)
    }

    fn agree_unqualified(&self, a: Type, b: Type, seen: &mut Pairs<bool>) -> bool {
        use TypeKind::*;
        match (self.kind(a), self.kind(b)) {
            (x, y) if x == y => true,
            (Error, _) | (_, Error) => true,
            (Pointer(x), Pointer(y)) => self.agree(x, y, seen),
            (Array(_, ArrayLength::Fixed(m)), Array(_, ArrayLength::Fixed(n))) if m != n => false,
            (Array(x, _), Array(y, _)) => self.agree(x, y, seen),
            (Vector(x, m), Vector(y, n)) => m == n && self.agree(x, y, seen),
            (Enum(id), Int(kind)) | (Int(kind), Enum(id)) => self.enums[id].underlying == Some(kind),
            (Function(x), Function(y)) => seen.get(&(x, y)).copied().unwrap_or_else(|| {
                let answer =
                    self.signature(a).zip(self.signature(b)).is_some_and(|(a, b)| self.signatures_agree(a, b, seen));
                *seen.entry((x, y)).or_insert(answer)
            }),
            _ => false,
        }
    }

    fn signatures_agree(&self, a: &Signature, b: &Signature, seen: &mut Pairs<bool>) -> bool {
        let callable_without_prototype = |signature: &Signature| {
            signature.arity != Arity::Variadic
                && !signature.parameters.iter().any(|&parameter| self.is_changed_by_promotion(parameter))
        };
        a.convention == b.convention
            && self.agree_unqualified(a.result, b.result, seen)
            && match (a.arity, b.arity) {
                (Arity::Unspecified, _) => callable_without_prototype(b),
                (_, Arity::Unspecified) => callable_without_prototype(a),
                _ => {
                    a.arity == b.arity
                        && a.parameters.len() == b.parameters.len()
                        && a.parameters.iter().zip(&b.parameters).all(|(&x, &y)| self.parameters_agree(x, y, seen))
                }
            }
    }

    /// A transparent union stands for any of its members.
    fn parameters_agree(&self, a: Type, b: Type, seen: &mut Pairs<bool>) -> bool {
        let members = |union: Type| {
            self.fields(union).iter().filter(move |_| self.record(union).is_some_and(|record| record.transparent))
        };
        let stand_ins = members(a).map(|field| (field.ty, b)).chain(members(b).map(|field| (a, field.ty)));
        [(a, b)].into_iter().chain(stand_ins).any(|(x, y)| self.agree_unqualified(x, y, seen))
    }

    /// All that two compatible types say, spelt as `a` where `b` adds nothing.
    pub fn composite(&mut self, a: Type, b: Type) -> Type {
        self.merge(a, b, &mut Pairs::default())
    }

    fn merge(&mut self, a: Type, b: Type, seen: &mut Pairs<Type>) -> Type {
        match (self.kind(a), self.kind(b)) {
            (x, y) if x == y => a,
            (TypeKind::Pointer(x), TypeKind::Pointer(y)) => match self.merge(x, y, seen) {
                same if same == x => a,
                pointee => self.pointer_to(pointee).with(a.qualifiers()),
            },
            (TypeKind::Array(x, m), TypeKind::Array(y, n)) => {
                let length = match (m, n) {
                    (ArrayLength::Unknown, _) | (_, ArrayLength::Fixed(_)) => n,
                    _ => m,
                };
                match self.merge(x, y, seen) {
                    same if same == x && length == m => a,
                    element => self.array_of(element, length).with(a.qualifiers()),
                }
            }
            (TypeKind::Function(x), TypeKind::Function(y)) => seen.get(&(x, y)).copied().unwrap_or_else(|| {
                let [first, second] = [a, b].map(|ty| self.signature(ty).expect("it is a function").clone());
                let merged = self.composite_signature(&first, second, seen);
                *seen.entry((x, y)).or_insert(if merged == first { a } else { self.function(merged) })
            }),
            _ => a,
        }
    }

    fn composite_signature(&mut self, a: &Signature, b: Signature, seen: &mut Pairs<Type>) -> Signature {
        let result = self.merge(a.result, b.result, seen);
        match (a.arity, b.arity) {
            (Arity::Unspecified, _) => Signature { result, ..b },
            (_, Arity::Unspecified) => Signature { result, ..a.clone() },
            (arity, _) => {
                let parameters =
                    a.parameters.iter().zip(&b.parameters).map(|(&x, &y)| self.merge(x, y, seen)).collect();
                Signature { result, parameters, arity, convention: a.convention }
            }
        }
    }
}
