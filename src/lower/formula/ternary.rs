//! Any bitwise function of three vectors, from its truth table.

use cranelift_codegen::ir::types;
use smallvec::smallvec;

use super::{Datum, Expander};
use crate::target::intrinsics::{self, Operator};

impl Expander<'_, '_> {
    pub(super) fn ternary(&mut self, inputs: [Datum; 3], table: Datum, width: u32) -> Datum {
        match table {
            Datum::Number(table) => self.by_cases(&inputs, table as u8, width),
            _ => self.by_unknown_table(&inputs, table, width),
        }
    }

    fn logic(&mut self, stem: &str, a: Datum, b: Datum, width: u32) -> Datum {
        self.call(intrinsics::row(stem, width).expect("the table has the bitwise operations"), smallvec![a, b])
    }

    /// Splits on the first input, which is the highest bit of an index into the table.
    fn by_cases(&mut self, inputs: &[Datum], table: u8, width: u32) -> Datum {
        let Some((&first, rest)) = inputs.split_first() else {
            return self.lanes([Datum::Number(-i64::from(table))].iter(), types::I64, width);
        };
        let entries = 1 << rest.len();
        let all = (1 << entries) - 1;
        let (clear, set) = (table & all, table >> entries);
        let (stem, other) = match (clear, set) {
            _ if clear == set => return self.by_cases(rest, set, width),
            (0, _) if set == all => return first,
            (0, _) => ("and_si%", set),
            (_, 0) => ("andnot_si%", clear),
            _ if set == all => ("or_si%", clear),
            _ if clear ^ set == all => ("xor_si%", clear),
            _ => {
                let (base, difference) = (self.by_cases(rest, clear, width), self.by_cases(rest, clear ^ set, width));
                let change = self.logic("and_si%", first, difference, width);
                return self.logic("xor_si%", base, change, width);
            }
        };
        let other = self.by_cases(rest, other, width);
        self.logic(stem, first, other, width)
    }

    fn by_unknown_table(&mut self, inputs: &[Datum], table: Datum, width: u32) -> Datum {
        let Some((&first, rest)) = inputs.split_first() else {
            let bit = self.binary(Operator::And, table, Datum::Number(1));
            let bits = self.binary(Operator::Subtract, Datum::Number(0), bit);
            return self.lanes([bits].iter(), types::I64, width);
        };
        let upper = self.binary(Operator::ShiftRight, table, Datum::Number(1 << rest.len()));
        let [clear, set] = [table, upper].map(|table| self.by_unknown_table(rest, table, width));
        let (clear, set) = (self.logic("andnot_si%", first, clear, width), self.logic("and_si%", first, set, width));
        self.logic("or_si%", clear, set, width)
    }
}
