//! The symbol table: one symbol for each link name, made when it is defined or first referred to.

use cranelift_entity::SecondaryMap;
use object::write::{Object, Symbol, SymbolId, SymbolSection};
use object::{SymbolFlags, SymbolKind, SymbolScope, elf};
use rustc_hash::FxHashMap;

use super::Contents;
use super::sections::Location;
use crate::ir::{Name, text};
use crate::object::{Options, PicModel};
use crate::sema::program::{Definition, GlobalId, Linkage, Program, Visibility};
use crate::source::Interner;

/// What a relocation points to.
#[derive(Clone, Copy)]
pub struct Referent {
    pub symbol: SymbolId,
    pub offset: u64,
}

impl Referent {
    pub fn symbol(symbol: SymbolId) -> Self {
        Self { symbol, offset: 0 }
    }

    pub fn at(object: &mut Object, location: Location) -> Self {
        Self { symbol: object.section_symbol(location.section), offset: location.offset }
    }
}

/// The ELF type, binding and visibility of a symbol.
#[derive(Clone, Copy)]
pub struct Attributes {
    pub kind: u8,
    pub binding: u8,
    pub visibility: u8,
}

impl Attributes {
    pub const LOCAL_FUNCTION: Self =
        Self { kind: elf::STT_FUNC, binding: elf::STB_LOCAL, visibility: elf::STV_DEFAULT };
    pub const IMPORTED: Self = Self { kind: elf::STT_NOTYPE, binding: elf::STB_GLOBAL, visibility: elf::STV_DEFAULT };

    pub fn of(symbol: &Symbol) -> Self {
        let SymbolFlags::Elf { st_info, st_other } = symbol.flags else { return Self::LOCAL_FUNCTION };
        Self { kind: st_info & 0xf, binding: st_info >> 4, visibility: st_other & 3 }
    }

    pub fn apply(self, symbol: &mut Symbol) {
        symbol.flags = SymbolFlags::Elf { st_info: self.binding << 4 | self.kind, st_other: self.visibility };
        symbol.scope = if self.binding == elf::STB_LOCAL { SymbolScope::Compilation } else { SymbolScope::Dynamic };
    }
}

/// Adds a symbol that is not found by name.
pub fn add(
    object: &mut Object,
    name: &[u8],
    attributes: Attributes,
    place: (SymbolSection, u64),
    size: u64,
) -> SymbolId {
    let (section, value) = place;
    let (kind, scope, flags) = (SymbolKind::Label, SymbolScope::Unknown, SymbolFlags::None);
    let mut symbol = Symbol { name: name.to_vec(), value, size, kind, scope, weak: false, section, flags };
    attributes.apply(&mut symbol);
    object.add_symbol(symbol)
}

pub fn of_global(program: &Program, options: &Options, id: GlobalId) -> Attributes {
    let global = &program.globals[id];
    let defined = !matches!(global.definition, Definition::None);
    let kind = match program.types.signature(global.ty) {
        _ if global.attributes.thread_local => elf::STT_TLS,
        _ if !defined => elf::STT_NOTYPE,
        _ if global.attributes.is_indirect => elf::STT_GNU_IFUNC,
        Some(_) => elf::STT_FUNC,
        None => elf::STT_OBJECT,
    };
    let binding = match global.linkage {
        Linkage::Internal if defined => return Attributes { kind, ..Attributes::LOCAL_FUNCTION },
        Linkage::Internal | Linkage::External => elf::STB_GLOBAL,
        Linkage::Weak => elf::STB_WEAK,
    };
    let visibility = match global.attributes.visibility.or(defined.then_some(options.visibility)) {
        None | Some(Visibility::Default) => elf::STV_DEFAULT,
        Some(Visibility::Protected) => elf::STV_PROTECTED,
        Some(Visibility::Hidden) => elf::STV_HIDDEN,
    };
    Attributes { kind, binding, visibility }
}

pub struct Symbols<'a> {
    program: &'a Program,
    names: &'a Interner,
    options: &'a Options,
    by_name: FxHashMap<Vec<u8>, SymbolId>,
    globals: SecondaryMap<GlobalId, Option<Referent>>,
}

impl<'a> Symbols<'a> {
    pub fn new(program: &'a Program, names: &'a Interner, options: &'a Options) -> Self {
        Self { program, names, options, by_name: FxHashMap::default(), globals: SecondaryMap::new() }
    }

    pub fn describe(&self, name: Name) -> String {
        text::describe(name, self.program, self.names)
    }

    fn link_name(&self, id: GlobalId) -> Option<&'a [u8]> {
        self.program.globals[id].link_name.map(|name| self.names.bytes(name))
    }

    fn attributes(&self, id: GlobalId) -> Attributes {
        of_global(self.program, self.options, id)
    }

    /// Makes a symbol that is already in the object stand for the global.
    pub fn adopt(&mut self, object: &mut Object, id: GlobalId, symbol: SymbolId) {
        self.attributes(id).apply(object.symbol_mut(symbol));
        if let Some(name) = self.link_name(id) {
            object.symbol_mut(symbol).name = name.to_vec();
            self.register(name, symbol);
        }
        self.globals[id] = Some(Referent::symbol(symbol));
    }

    pub fn define(&mut self, object: &mut Object, id: GlobalId, location: Location, size: u64) {
        let global = &self.program.globals[id];
        if global.name.is_none() && global.link_name.is_none() && !global.attributes.thread_local {
            self.globals[id] = Some(Referent::at(object, location));
        } else {
            self.define_in(object, id, (SymbolSection::Section(location.section), location.offset), size);
        }
    }

    pub fn define_in(&mut self, object: &mut Object, id: GlobalId, place: (SymbolSection, u64), size: u64) {
        let symbol = add(object, self.describe(Name::Global(id)).as_bytes(), self.attributes(id), place, size);
        self.adopt(object, id, symbol);
    }

    pub fn define_aliases(&mut self, object: &mut Object, contents: &Contents) {
        for (id, global) in contents.globals() {
            if let Definition::Alias(target) = global.definition {
                let target = self.global(object, target);
                let original = object.symbol(target.symbol);
                let (place, size) = ((original.section, original.value + target.offset), original.size);
                self.define_in(object, id, place, size);
            }
        }
    }

    pub fn register(&mut self, name: &[u8], symbol: SymbolId) {
        self.by_name.insert(name.to_vec(), symbol);
    }

    pub fn has_indirect_function(&self, object: &Object) -> bool {
        self.by_name.values().any(|&id| Attributes::of(object.symbol(id)).kind == elf::STT_GNU_IFUNC)
    }

    pub fn find(&self, name: &[u8]) -> Option<SymbolId> {
        self.by_name.get(name).copied()
    }

    /// The symbol with this name. If there is none yet, it is left for the linker to find.
    pub fn import(&mut self, object: &mut Object, name: &[u8], attributes: Attributes) -> SymbolId {
        let Some(id) = self.find(name) else {
            let id = add(object, name, attributes, (SymbolSection::Undefined, 0), 0);
            self.register(name, id);
            return id;
        };
        // A reference is weak only if all references are.
        let symbol = object.symbol_mut(id);
        if symbol.is_undefined() && attributes.binding == elf::STB_GLOBAL {
            Attributes { binding: elf::STB_GLOBAL, ..Attributes::of(symbol) }.apply(symbol);
        }
        id
    }

    /// To be asked only once everything has been defined.
    pub fn global(&mut self, object: &mut Object, id: GlobalId) -> Referent {
        if let Some(referent) = self.globals[id] {
            return referent;
        }
        let name = self.link_name(id).map_or_else(|| self.describe(Name::Global(id)).into_bytes(), <[u8]>::to_vec);
        let referent = Referent::symbol(self.import(object, &name, self.attributes(id)));
        self.globals[id] = Some(referent);
        referent
    }

    /// Whether the symbol is certain to end up in the same executable or library as this object.
    pub fn is_in_module(&self, object: &Object, id: SymbolId) -> bool {
        let symbol = object.symbol(id);
        let Attributes { kind, binding, visibility } = Attributes::of(symbol);
        match symbol.section {
            // What the symbol marks is only the function that chooses.
            _ if kind == elf::STT_GNU_IFUNC => false,
            SymbolSection::Section(_) => {
                binding == elf::STB_LOCAL || visibility == elf::STV_HIDDEN || self.options.pic == PicModel::Executable
            }
            _ => false,
        }
    }
}
