//! What a name in CLIF stands for.

use cranelift_codegen::ir::{
    AbiParam, ArgumentPurpose, ExtFuncData, ExternalName, FuncRef, Function, GlobalValue, GlobalValueData, Inst,
    InstructionData, SigRef, Signature, Type, UserExternalName,
};
use cranelift_codegen::isa::CallConv;

use crate::sema::program::{AsmId, GlobalId, RefusalId};
use crate::target::intrinsics::OperationId;
use crate::target::stub::{Helper, Stub};

macro_rules! routines {
    ($($variant:ident = $name:literal,)*) => {
        /// A name in libc, libgcc, libatomic or `runtime/checks` that generated code uses of its own accord.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        pub enum Routine {
            $($variant,)*
        }

        impl Routine {
            const ALL: &[Self] = &[$(Self::$variant),*];

            pub fn name(self) -> &'static str {
                match self {
                    $(Self::$variant => $name,)*
                }
            }
        }
    };
}

routines! {
    Memcpy = "memcpy",
    Memset = "memset",
    AtomicLoad = "__atomic_load",
    AtomicStore = "__atomic_store",
    AtomicCompareExchange = "__atomic_compare_exchange",
    DivideSigned128 = "__divti3",
    DivideUnsigned128 = "__udivti3",
    RemainderSigned128 = "__modti3",
    RemainderUnsigned128 = "__umodti3",
    QuadAdd = "__addtf3",
    QuadSubtract = "__subtf3",
    QuadMultiply = "__multf3",
    QuadDivide = "__divtf3",
    QuadEqual = "__eqtf2",
    QuadCompare = "__letf2",
    QuadFromSingle = "__extendsftf2",
    QuadFromDouble = "__extenddftf2",
    QuadFromExtended = "__extendxftf2",
    QuadFromSigned = "__floatditf",
    QuadFromUnsigned = "__floatunditf",
    QuadToSingle = "__trunctfsf2",
    QuadToDouble = "__trunctfdf2",
    QuadToExtended = "__trunctfxf2",
    QuadToSigned = "__fixtfdi",
    QuadToUnsigned = "__fixunstfdi",
    SingleFromSigned128 = "__floattisf",
    SingleFromUnsigned128 = "__floatuntisf",
    SingleToSigned128 = "__fixsfti",
    SingleToUnsigned128 = "__fixunssfti",
    SingleComplexMultiply = "__mulsc3",
    SingleComplexDivide = "__divsc3",
    DoubleFromSigned128 = "__floattidf",
    DoubleFromUnsigned128 = "__floatuntidf",
    DoubleToSigned128 = "__fixdfti",
    DoubleToUnsigned128 = "__fixunsdfti",
    DoubleComplexMultiply = "__muldc3",
    DoubleComplexDivide = "__divdc3",
    ExtendedFromSigned128 = "__floattixf",
    ExtendedFromUnsigned128 = "__floatuntixf",
    ExtendedToSigned128 = "__fixxfti",
    ExtendedToUnsigned128 = "__fixunsxfti",
    ExtendedComplexMultiply = "__mulxc3",
    ExtendedComplexDivide = "__divxc3",
    QuadFromSigned128 = "__floattitf",
    QuadFromUnsigned128 = "__floatuntitf",
    QuadToSigned128 = "__fixtfti",
    QuadToUnsigned128 = "__fixunstfti",
    QuadComplexMultiply = "__multc3",
    QuadComplexDivide = "__divtc3",
    ResumeUnwinding = "_Unwind_Resume",
    StackCheckFailed = "__stack_chk_fail",
    StackGuard = "__stack_chk_guard",
    CheckFailed = "__ccomp_check_failed",
    AccessFailed = "__ccomp_access_failed",
    CheckRange = "__ccomp_check_range",
    CheckString = "__ccomp_check_string",
    CheckUnused = "__ccomp_check_unused",
    CheckState = "__ccomp_checks",
}

/// Marks a call's last result as the exception that came out of it, or null. The other results are then zero.
pub const CAUGHT: ArgumentPurpose = ArgumentPurpose::VMContext;

/// What Cranelift cannot express goes through it as a call or a symbol, which `codegen` then replaces.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum StandIn {
    /// A symbol whose address is the thread pointer.
    ThreadPointer,
    /// A symbol whose address is the stack protector's canary.
    Canary,
    /// `(bytes) -> (memory, mark)`: lowers the stack pointer by a multiple of 16.
    GrowStack,
    /// `(mark)`: raises it again.
    ShrinkStack,
    /// `(value) -> value`: an empty `asm`, which hides its operand from the optimiser.
    Opaque,
    /// `(value)`: has the value computed, and changes no register.
    Use,
    /// `(arguments, callee) -> results`: a call that must become a jump.
    TailCall,
    /// `(inputs) -> outputs`: an `asm` statement.
    Asm(AsmId),
    /// The same, once its operands have their places. The number counts the copies within one function.
    AsmSite(u32),
    /// Stands between a call and a return, and makes the call a jump. It changes no register.
    SiblingCall { stack_words: u32 },
    /// One instruction from the target's table of intrinsics, with its operands and then its immediate.
    Operation(OperationId),
    /// `(vector) -> vector`: the upper 16 of 32 bytes.
    High,
    /// `(low, high) -> vector`.
    Join,
    /// `(value) -> value`: it must become a constant that the refusal allows.
    Immediate(RefusalId),
    /// It must go, with the code around it.
    Refused(RefusalId),
}

impl StandIn {
    /// Those without data, which are encoded by their place here.
    const PLAIN: [Self; 9] = [
        Self::ThreadPointer,
        Self::Canary,
        Self::GrowStack,
        Self::ShrinkStack,
        Self::Opaque,
        Self::Use,
        Self::TailCall,
        Self::High,
        Self::Join,
    ];

    /// What `inst` calls, if that is a stand-in.
    pub fn of(func: &Function, inst: Inst) -> Option<Self> {
        if let Name::StandIn(stand_in) = Name::of_callee(func, inst)? { Some(stand_in) } else { None }
    }

    /// That of a call with these types. Its convention says whether it changes any register.
    pub fn signature(self, parameters: impl Iterator<Item = Type>, result: Option<Type>) -> Signature {
        let clobbers = matches!(self, Self::Operation(id) if id.instruction().clobbers());
        let mut signature = Signature::new(if clobbers { CallConv::SystemV } else { CallConv::PreserveAll });
        signature.params.extend(parameters.map(AbiParam::new));
        signature.returns.extend(result.map(AbiParam::new));
        signature
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Name {
    Global(GlobalId),
    /// The thunk through which a variadic call reaches this function.
    VariadicEntry(GlobalId),
    Routine(Routine),
    Stub(Stub),
    StandIn(StandIn),
    /// A symbol whose address is the distance from the thread pointer to this thread-local variable.
    ThreadOffset(GlobalId),
}

/// The low bits of an aligned call's index hold the logarithm of its alignment.
const ALIGN_BITS: u32 = 5;

impl Name {
    pub fn helper(helper: Helper) -> Self {
        Self::Stub(Stub::Helper(helper))
    }

    /// The global that the object must hold or import for this name.
    pub fn global(self) -> Option<GlobalId> {
        match self {
            Self::Global(id) | Self::VariadicEntry(id) | Self::ThreadOffset(id) => Some(id),
            Self::Routine(_) | Self::Stub(_) | Self::StandIn(_) => None,
        }
    }

    /// What one of `func`'s own names stands for. `None` for a function that Cranelift calls of its own accord.
    pub fn of(func: &Function, name: &ExternalName) -> Option<Self> {
        let ExternalName::User(name) = *name else { return None };
        Some(Self::decode(&func.params.user_named_funcs()[name]))
    }

    /// The name of the function that `inst` calls, if it is a direct call.
    pub fn of_callee(func: &Function, inst: Inst) -> Option<Self> {
        let InstructionData::Call { func_ref, .. } = func.dfg.insts[inst] else { return None };
        Self::of(func, &func.dfg.ext_funcs[func_ref].name)
    }

    /// Makes the name callable in `func`.
    pub fn import(self, func: &mut Function, signature: SigRef) -> FuncRef {
        let name = ExternalName::User(func.declare_imported_user_function(self.encode()));
        // Colocated even when imported: the call is then direct, and the linker adds a PLT entry.
        func.import_function(ExtFuncData { name, signature, colocated: true, patchable: false })
    }

    /// Makes the name a symbol of `func`.
    pub fn declare(self, func: &mut Function, tls: bool) -> GlobalValue {
        let name = ExternalName::User(func.declare_imported_user_function(self.encode()));
        func.create_global_value(GlobalValueData::Symbol { name, offset: 0.into(), colocated: false, tls })
    }

    pub fn encode(self) -> UserExternalName {
        let (namespace, index) = match self {
            Self::Global(id) => (0, id.as_u32()),
            Self::VariadicEntry(id) => (1, id.as_u32()),
            Self::Routine(routine) => (2, routine as u32),
            Self::Stub(Stub::Helper(helper)) => (3, helper as u32),
            Self::Stub(Stub::VariadicCall { target_word }) => (4, target_word),
            Self::Stub(Stub::AlignedCall { stack_words, align_log2 }) => {
                (5, stack_words << ALIGN_BITS | u32::from(align_log2))
            }
            Self::ThreadOffset(id) => (6, id.as_u32()),
            Self::StandIn(StandIn::SiblingCall { stack_words }) => (7, stack_words),
            Self::StandIn(StandIn::Asm(id)) => (9, id.as_u32()),
            Self::StandIn(StandIn::AsmSite(number)) => (10, number),
            Self::StandIn(StandIn::Operation(id)) => (11, id.0),
            Self::StandIn(StandIn::Immediate(id)) => (12, id.as_u32()),
            Self::StandIn(StandIn::Refused(id)) => (13, id.as_u32()),
            Self::StandIn(plain) => {
                (8, StandIn::PLAIN.iter().position(|&other| other == plain).expect("listed") as u32)
            }
        };
        UserExternalName { namespace, index }
    }

    pub fn decode(&UserExternalName { namespace, index }: &UserExternalName) -> Self {
        match namespace {
            0 => Self::Global(GlobalId::from_u32(index)),
            1 => Self::VariadicEntry(GlobalId::from_u32(index)),
            2 => Self::Routine(Routine::ALL[index as usize]),
            3 => Self::helper(Helper::ALL[index as usize]),
            4 => Self::Stub(Stub::VariadicCall { target_word: index }),
            6 => Self::ThreadOffset(GlobalId::from_u32(index)),
            7 => Self::StandIn(StandIn::SiblingCall { stack_words: index }),
            8 => Self::StandIn(StandIn::PLAIN[index as usize]),
            9 => Self::StandIn(StandIn::Asm(AsmId::from_u32(index))),
            10 => Self::StandIn(StandIn::AsmSite(index)),
            11 => Self::StandIn(StandIn::Operation(OperationId(index))),
            12 => Self::StandIn(StandIn::Immediate(RefusalId::from_u32(index))),
            13 => Self::StandIn(StandIn::Refused(RefusalId::from_u32(index))),
            _ => Self::Stub(Stub::AlignedCall {
                stack_words: index >> ALIGN_BITS,
                align_log2: (index % (1 << ALIGN_BITS)) as u8,
            }),
        }
    }
}
