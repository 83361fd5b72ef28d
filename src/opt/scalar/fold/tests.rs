//! Folding must not change the value of any expression.

use cranelift_codegen::ir::Opcode;

use crate::opt::testing::{count, simplified};

const EDGES: [u64; 14] =
    [0, 1, 2, 7, 31, 0x7f, 0x80, 0xff, 0x7fff_ffff, 0x8000_0000, 0xffff_ffff, i64::MAX as u64, 1 << 63, u64::MAX];

fn interesting(random: &mut fastrand::Rng) -> u64 {
    match random.u8(0..6) {
        0 => random.u64(..),
        1 => random.u64(0..66),
        2 => 1 << random.u32(0..64),
        3 => u64::MAX << random.u32(0..64),
        _ => EDGES[random.usize(..EDGES.len())],
    }
}

/// A function of two words that returns every value it computes.
fn random_expressions(random: &mut fastrand::Rng) -> String {
    const BINARY: [&str; 12] =
        ["iadd", "isub", "imul", "band", "band", "bor", "bxor", "ishl", "ushr", "sshr", "rotl", "iadd"];
    const TESTS: [&str; 12] = ["eq", "ne", "eq", "ne", "slt", "sle", "sgt", "sge", "ult", "ule", "ugt", "uge"];
    let (mut widths, mut body) = (vec![64u32, 64], String::new());
    let mut define = |widths: &mut Vec<u32>, width, text: String| {
        body += &format!("v{} = {text}\n", widths.len());
        widths.push(width);
        widths.len() - 1
    };
    for _ in 0..8 {
        let a = if random.bool() { widths.len() - 1 } else { random.usize(..widths.len()) };
        let width = widths[a];
        let b = match random.choice((0..widths.len()).filter(|&other| widths[other] == width).collect::<Vec<_>>()) {
            Some(other) if random.bool() => other,
            _ => define(
                &mut widths,
                width,
                format!("iconst.i{width} {:#x}", interesting(random) & u64::MAX >> (64 - width)),
            ),
        };
        let (other, sign) = (8 << random.u32(0..4), if random.bool() { 'u' } else { 's' });
        let (width, text) = match random.u8(0..10) {
            0 | 1 if other > width => (other, format!("{sign}extend.i{other} v{a}")),
            0 | 1 if other < width => (other, format!("ireduce.i{other} v{a}")),
            2 | 3 => (8, format!("icmp {} v{a}, v{b}", TESTS[random.usize(..TESTS.len())])),
            4 => (width, format!("select v{}, v{a}, v{b}", random.usize(..widths.len()))),
            5 => (width, format!("isub v{b}, v{a}")),
            _ => (width, format!("{} v{a}, v{b}", BINARY[random.usize(..BINARY.len())])),
        };
        define(&mut widths, width, text);
    }
    let types: Vec<String> = widths.iter().map(|width| format!("i{width}")).collect();
    let values: Vec<String> = (0..widths.len()).map(|index| format!("v{index}")).collect();
    format!(
        "function %f(i64, i64) -> {} {{\nblock0(v0: i64, v1: i64):\n{body}return {}\n}}",
        types.join(", "),
        values.join(", ")
    )
}

#[test]
fn random_expressions_keep_their_values() {
    let mut random = fastrand::Rng::with_seed(1);
    for _ in 0..20_000 {
        let inputs: Vec<[u64; 2]> = (0..6).map(|_| [interesting(&mut random), interesting(&mut random)]).collect();
        simplified(&random_expressions(&mut random), &inputs.iter().map(|pair| &pair[..]).collect::<Vec<_>>());
    }
}

#[test]
fn division_by_a_constant_needs_no_divide() {
    let mut random = fastrand::Rng::with_seed(2);
    let operations = [(Opcode::Udiv, false), (Opcode::Urem, false), (Opcode::Sdiv, true), (Opcode::Srem, true)];
    for iteration in 0..4000 {
        let ((opcode, is_signed), width) = (operations[iteration % 4], 32 << (iteration / 4 % 2));
        let all = u64::MAX >> (64 - width);
        let divisor = if random.bool() { random.u64(..) >> random.u32(0..64) } else { interesting(&mut random) } & all;
        if divisor == 0 || divisor == all {
            continue;
        }
        let text = format!(
            "function %f(i{width}) -> i{width} {{\nblock0(v0: i{width}):\nv1 = iconst.i{width} {divisor:#x}
             v2 = iconst.i{width} {:#x}\nv3 = band v0, v2\nv4 = {opcode} v3, v1\nreturn v4\n}}",
            all >> [0, 0, 1, 9][random.usize(..4)]
        );
        let multiples =
            [all / divisor * divisor, all / 2 / divisor * divisor, (all / 2 / divisor * divisor).wrapping_neg()];
        let near = multiples.into_iter().flat_map(|n| [n.wrapping_sub(1), n, n.wrapping_add(1)]);
        let inputs: Vec<[u64; 1]> = near.chain(EDGES).chain([random.u64(..)]).map(|n| [n]).collect();
        let func = simplified(&text, &inputs.iter().map(|one| &one[..]).collect::<Vec<_>>());
        assert!(count(&func, opcode) == 0 || !is_signed && divisor > all / 2, "{func}");
    }
}

#[test]
fn opposite_shifts_become_a_rotation() {
    let text = "function %f(i32, i32) -> i32 {
        block0(v0: i32, v1: i32):
            v2 = iconst.i32 32
            v3 = isub v2, v1
            v4 = ishl v0, v1
            v5 = ushr v0, v3
            v6 = bor v5, v4
            return v6
        }";
    assert_eq!(count(&simplified(text, &[&[0x8000_0001, 0], &[0x8123_4567, 13]]), Opcode::Rotl), 1);
}
