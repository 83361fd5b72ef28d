//! Functions and objects of static or thread storage duration.

use crate::arena::ids;

use super::{Body, LibraryFunction};
use crate::sema::types::Type;
use crate::source::{Span, Symbol};
use crate::target::Cpu;

ids!(GlobalId);

pub struct Global {
    /// The name in C. `None` for string literals and compound literals.
    pub name: Option<Symbol>,
    /// The name in the object file, if it has one there. Globals that share a link name, through
    /// `asm` labels or `__builtin_` aliases, are one symbol, which at most one of them defines.
    pub link_name: Option<Symbol>,
    pub ty: Type,
    pub span: Span,
    /// Orders the definitions as the source does. A declaration that comes earlier does not count.
    pub rank: u32,
    pub linkage: Linkage,
    pub definition: Definition,
    pub attributes: GlobalAttributes,
    /// An inline definition is not the external one (C17 6.7.4p7), so it becomes an internal
    /// function of its own. Direct calls go to it; the address is still the external function's.
    pub inline_copy: Option<GlobalId>,
}

impl Global {
    /// Whether other compilers' code might call this function, or be it.
    pub fn is_public(&self) -> bool {
        self.linkage != Linkage::Internal || self.attributes.is_address_taken || self.attributes.used
    }

    /// Whose instructions decide how a call passes wide vectors: the callee's where they are known, else the caller's.
    pub fn calling_cpu(&self, of_unit: Cpu, of_caller: Cpu) -> Cpu {
        match self.definition {
            Definition::Function(_) => self.attributes.cpu.unwrap_or(of_unit),
            _ => self.attributes.cpu.filter(|_| self.linkage == Linkage::Internal).unwrap_or(of_caller),
        }
    }

    /// Whether this is a definition that the object file needs even if nothing in it refers to it.
    pub fn is_root(&self) -> bool {
        let GlobalAttributes { used, constructor, destructor, .. } = self.attributes;
        let is_marked = used || constructor.is_some() || destructor.is_some();
        !matches!(self.definition, Definition::None) && (is_marked || self.linkage != Linkage::Internal)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Linkage {
    /// Emitted only if something reaches it, or if it is marked `used`.
    Internal,
    External,
    /// A weak definition or, when undefined, a reference that may be null.
    Weak,
}

pub enum Definition {
    /// Defined elsewhere, or in assembly text.
    None,
    Function(Box<Body>),
    Object(StaticData),
    /// A tentative definition under `-fcommon`, with its size.
    Common(u64),
    /// Another name for a global that this unit defines, and that is not an alias itself.
    Alias(GlobalId),
}

#[derive(Clone, Debug, Default)]
pub struct StaticData {
    pub size: u64,
    /// The leading bytes; the rest, up to `size`, are zero.
    pub bytes: Vec<u8>,
    /// Sorted by offset. Each covers eight bytes that are zero in `bytes`.
    pub relocations: Vec<Relocation>,
    pub read_only: bool,
}

#[derive(Clone, Copy, Debug)]
pub struct Relocation {
    pub offset: u64,
    pub target: GlobalId,
    pub addend: i64,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Visibility {
    Default,
    Protected,
    Hidden,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub enum Inlining {
    #[default]
    Default,
    /// The `inline` keyword.
    Hint,
    Always,
    Never,
}

/// When a constructor or destructor runs, relative to the others.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Priority {
    Default,
    Numbered(u16),
}

/// What a `section` attribute asks for.
#[derive(Clone, Copy, Debug)]
pub struct Section {
    pub name: Symbol,
    /// The ELF flags, if the attribute spells them out as the assembler's `.section` does.
    pub flags: Option<u32>,
    /// The ELF type, likewise.
    pub sh_type: Option<u32>,
}

/// What a function may do besides returning a value.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub enum Purity {
    #[default]
    Impure,
    /// `pure`: may read memory too.
    ReadsOnly,
    /// `const`: depends on its arguments alone.
    Constant,
}

#[derive(Clone, Debug, Default)]
pub struct GlobalAttributes {
    /// Asked for by the declaration; the type's own alignment applies as well.
    pub align: Option<u64>,
    pub thread_local: bool,
    /// `None` leaves it to `-fvisibility`.
    pub visibility: Option<Visibility>,
    pub section: Option<Section>,
    pub constructor: Option<Priority>,
    pub destructor: Option<Priority>,
    pub used: bool,
    /// The linker keeps it even under `--gc-sections`.
    pub retained: bool,
    /// A function that is named other than to be called, or has another name.
    pub is_address_taken: bool,
    /// Its declaration has an initialiser.
    pub is_initialized: bool,
    /// What to say if a call to it is left in the finished code.
    pub call_warning: Option<Symbol>,
    pub no_return: bool,
    /// No exception or cancellation comes out of it.
    pub no_throw: bool,
    /// `setjmp`, `vfork` and what is marked like them.
    pub returns_twice: bool,
    pub cold: bool,
    /// An `ifunc`: an alias of the function that the loader calls to choose the real one.
    pub is_indirect: bool,
    /// `force_align_arg_pointer`.
    pub realigns_stack: bool,
    /// `stack_protect` or `no_stack_protector`.
    pub stack_protected: Option<bool>,
    /// Whether its `tls_model` puts it in the block that a thread gets when it starts.
    pub static_tls: Option<bool>,
    /// It has no prologue or epilogue, and holds only `asm` statements.
    pub naked: bool,
    /// What a `target` attribute or pragma allows, in place of the flags.
    pub cpu: Option<Cpu>,
    pub inlining: Inlining,
    pub purity: Purity,
    /// Set when this is the C library's function, with its standard type and no definition here.
    pub library: Option<LibraryFunction>,
}
