//! The table of passes. [`super::pipeline`] and `codegen::pipeline` say in which order they run.

use super::OptLevel;

/// What is known about a function's control flow. Each includes those before it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Analyses {
    Nothing,
    Cfg,
    Loops,
    /// Every loop also has a preheader.
    Preheaders,
}

/// How a pass treats operands that are aliases of other values.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ValueAliases {
    /// It accepts them and leaves none.
    Resolves,
    /// It accepts them and may leave some.
    Tolerates,
    /// It expects none and may leave some.
    Makes,
    /// It expects none and leaves none.
    Avoids,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Presence {
    Optional,
    /// The program would be wrong without it.
    Required,
}

pub struct Row {
    pub name: &'static str,
    /// The lowest level at which it runs.
    pub level: OptLevel,
    pub presence: Presence,
    pub needs: Analyses,
    /// The most that is still current after it has changed the function.
    pub keeps: Analyses,
    pub aliases: ValueAliases,
    pub summary: &'static str,
}

macro_rules! passes {
    ($($pass:ident $name:literal $level:ident $presence:ident $needs:ident $keeps:ident $aliases:ident $summary:literal)*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub enum Pass {
            $($pass),*
        }

        impl Pass {
            /// In the order in which they first run.
            pub const ALL: &[Self] = &[$(Self::$pass),*];
        }

        const TABLE: &[Row] = &[$(Row {
            name: $name,
            level: OptLevel::$level,
            presence: Presence::$presence,
            needs: Analyses::$needs,
            keeps: Analyses::$keeps,
            aliases: ValueAliases::$aliases,
            summary: $summary,
        }),*];
    };
}

passes! {
    //              name               from        needs      keeps      aliases
    FrameReaders    "frame-readers"    O0 Required Nothing    Nothing    Tolerates
        "Inlines the always_inline functions that ask for their caller's frame"
    Simplify        "simplify"         O1 Optional Cfg        Cfg        Resolves
        "Folds constants and branches, and numbers values (GVN)"
    Inline          "inline"           O1 Optional Cfg        Nothing    Makes
        "Replaces calls with the bodies of their callees"
    ShortCopies     "short-copies"     O1 Optional Nothing    Preheaders Makes
        "Makes loads and stores of a memcpy whose size has become constant"
    Dce             "dce"              O1 Optional Cfg        Preheaders Resolves
        "Removes dead instructions and block parameters"
    SimplifyCfg     "simplify-cfg"     O1 Optional Cfg        Nothing    Avoids
        "Bypasses empty blocks and joins chains of blocks"
    Sroa            "sroa"             O1 Optional Cfg        Cfg        Makes
        "Replaces stack slots with scalar values"
    TailRecursion   "tail-recursion"   O1 Optional Cfg        Nothing    Makes
        "Turns a function's last call of itself into a loop"
    Unroll          "unroll"           O2 Optional Cfg        Cfg        Makes
        "Unrolls loops with a small constant trip count"
    Bswap           "bswap"            O2 Optional Cfg        Cfg        Makes
        "Recognises byte swaps, and words loaded byte by byte"
    LoadStoreElim   "load-store-elim"  O1 Optional Cfg        Cfg        Resolves
        "Forwards loads and drops dead stores, in the walk of simplify"
    JumpThreading   "jump-threading"   O1 Optional Cfg        Cfg        Makes
        "Leads an edge past a branch whose outcome it decides"
    StackColoring   "stack-coloring"   O1 Required Cfg        Cfg        Avoids
        "Lets locals with disjoint lifetimes share a stack slot"
    InlineRecursion "inline-recursion" O2 Optional Cfg        Nothing    Makes
        "Inlines a small recursive function into itself"
    IfConvert       "if-convert"       O1 Optional Cfg        Nothing    Makes
        "Turns short branches into selects"
    Licm            "licm"             O1 Optional Preheaders Preheaders Avoids
        "Moves loop-invariant code out of loops"
    ScalarPromotion "scalar-promotion" O2 Optional Preheaders Preheaders Makes
        "Keeps in a register a location that a loop loads and stores"
    CounterSigns    "counter-signs"    O2 Optional Cfg        Preheaders Makes
        "Divides a loop's counter as unsigned where it cannot be negative"
    WidenCounters   "widen-counters"   O2 Optional Preheaders Preheaders Makes
        "Gives 64 bits to a loop's counter that would be extended in each iteration"
    Vectorize       "vectorize"        O2 Optional Preheaders Nothing    Makes
        "Does several iterations of a loop at once, on vectors"
    CarryLoads      "carry-loads"      O2 Optional Preheaders Preheaders Makes
        "Passes on in a register what the next iteration would load again"
    StrengthReduce  "strength-reduce"  O2 Optional Preheaders Preheaders Makes
        "Steps by adding an address that a loop would get by multiplying its counter"
    Sink            "sink"             O1 Optional Loops      Preheaders Avoids
        "Moves computations down to the branch that uses them"
    SiblingCalls    "sibling-calls"    O2 Optional Nothing    Nothing    Avoids
        "Makes a jump of a call whose results are returned at once"
    WideVectors     "wide-vectors"     O0 Required Nothing    Preheaders Tolerates
        "Chooses instructions for operators on vectors of 32 bytes"
    AlignedSlots    "aligned-slots"    O0 Required Nothing    Preheaders Tolerates
        "Rounds up the address of a slot that the frame cannot align"
    EmptyAsm        "empty-asm"        O0 Required Nothing    Preheaders Tolerates
        "Takes away the barrier that an empty asm statement is"
    TailCalls       "tail-calls"       O0 Required Nothing    Nothing    Avoids
        "Makes a jump of each musttail call"
    StackProtector  "stack-protector"  O0 Required Nothing    Nothing    Avoids
        "Adds a canary above the locals, and checks it before each return"
    InlineAsm       "inline-asm"       O0 Required Nothing    Preheaders Makes
        "Gives the operands of each asm statement their places"
    Operations      "operations"       O1 Optional Cfg        Preheaders Makes
        "Chooses the forms of operations that Cranelift selects well"
    Layout          "layout"           O1 Optional Loops      Nothing    Tolerates
        "Marks cold blocks and chooses which way branches fall through"
    WideJoins       "wide-joins"       O0 Optional Nothing    Nothing    Tolerates
        "Passes the values of a join with thousands of edges through the stack"
    MovingFrame     "moving-frame"     O0 Required Nothing    Preheaders Avoids
        "Puts stack slots where alloca does not move them"
    FoldBarrier     "fold-barrier"     O1 Optional Cfg        Preheaders Avoids
        "Stops Cranelift from computing a sum again at a distant use"
    Remat           "remat"            O1 Optional Loops      Preheaders Avoids
        "Rematerialises constants and addresses at their uses"
    Commute         "commute"          O1 Optional Cfg        Preheaders Avoids
        "Puts first the operand that an instruction may overwrite"
    ColdArms        "cold-arms"        O1 Optional Loops      Preheaders Avoids
        "Moves unlikely arms of branches out of line"
    Spill           "spill"            O1 Optional Cfg        Cfg        Makes
        "Spills the values that cost least where registers run out"
    LocalAddresses  "local-addresses"  O1 Required Cfg        Preheaders Avoids
        "Takes the address of a stack slot again at each load"
    VectorLoads     "vector-loads"     O0 Required Nothing    Preheaders Avoids
        "Keeps unaligned vector loads out of instructions that would fault"
    DynamicFrame    "dynamic-frame"    O0 Required Nothing    Preheaders Avoids
        "Keeps the addresses of slots apart from outgoing arguments where alloca is used"
    Peephole        "peephole"         O1 Optional Nothing    Preheaders Tolerates
        "Combines and shortens x86-64 instructions once they have their registers"
    TailMerge       "tail-merge"       O2 Optional Nothing    Preheaders Tolerates
        "Lets blocks of x86-64 code that end alike share that end"
}

impl Pass {
    pub fn row(self) -> &'static Row {
        &TABLE[self as usize]
    }

    pub fn name(self) -> &'static str {
        self.row().name
    }

    pub fn named(name: &str) -> Option<Self> {
        Self::ALL.iter().copied().find(|pass| pass.name() == name)
    }

    pub fn is_required(self) -> bool {
        self.row().presence == Presence::Required
    }

    /// What `--list-passes` prints.
    pub fn listing() -> String {
        let line = |pass: &Self| {
            let Row { name, level, summary, .. } = pass.row();
            format!("{name:<18}-{level:?}  {:<10}{summary}\n", if pass.is_required() { "required" } else { "" })
        };
        Self::ALL.iter().map(line).collect()
    }
}
