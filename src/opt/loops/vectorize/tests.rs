//! Which loops are taken. The suite's `loops/` group checks what they then compute.

use cranelift_codegen::ir::Opcode;

use crate::opt::analysis::loops::Loops;
use crate::opt::testing::{count, globals, transform};

/// The tests before the vector loop, if one is made. `v6` and `v7` walk up two arrays of `int`, and `v4` becomes `v20`.
fn tests_for(work: &str) -> Option<usize> {
    let text = format!(
        "function %f(i64, i64, i64) -> i32 {{
        block0(v0: i64, v1: i64, v2: i64):
            v10 = iconst.i64 0
            v11 = iconst.i64 4
            v12 = iconst.i32 0
            jump block1(v10, v12)
        block1(v3: i64, v4: i32):
            v6 = iadd v0, v3
            v7 = iadd v1, v3
            v8 = load.i32 notrap v6
            v20 = iadd v4, v8
            {work}
            v5 = iadd v3, v11
            v9 = icmp ne v5, v2
            brif v9, block1(v5, v20), block2
        block2:
            return v20
        }}"
    );
    let func = transform(&text, &[], |func, cfg| {
        let mut loops = Loops::default();
        loops.compute(cfg);
        super::run(func, globals(), crate::opt::testing::target().machine(), 16, cfg, &loops, |_| true);
    });
    count(&func, Opcode::Brif).checked_sub(2)
}

#[test]
fn only_accesses_that_may_meet_are_tested() {
    assert_eq!(tests_for(""), Some(1));
    assert_eq!(tests_for("store notrap v8, v7"), Some(2));
    assert_eq!(tests_for("store notrap v8, v6-4"), Some(1));
    assert_eq!(tests_for("store notrap v8, v6+16"), Some(1));
}

#[test]
fn a_round_that_needs_the_one_before_is_left_alone() {
    assert_eq!(tests_for("store notrap v8, v6+12"), None);
    assert_eq!(tests_for("store notrap v20, v7"), None);
    assert_eq!(tests_for("store notrap v8, v1"), None);
}
