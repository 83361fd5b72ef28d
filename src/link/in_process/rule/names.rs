//! The part of the rule that concerns the global names of all the objects together.

use object::LittleEndian as Le;
use object::elf::{self, Sym64};
use object::read::elf::Sym;
use rustc_hash::FxHashMap;

use crate::link::Runtime;

/// The names that GNU ld or wild defines, each by its own layout, if no object does.
const LINKER_NAMES: &str = "_DYNAMIC _TLS_MODULE_BASE_ __GNU_EH_FRAME_HDR __bss_end__ __bss_start __bss_start__ \
    __ehdr_start __end __end__ __etext __executable_start __fini_array_end __fini_array_start __init_array_end \
    __init_array_start __preinit_array_end __preinit_array_start __rela_iplt_end __rela_iplt_start __tdata_start \
    _bss_end__ _edata _end _etext edata end etext";

/// What is unusual about a symbol.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Quirk {
    Common,
    Special,
    OfLinker,
    MixedThreadLocal,
    UnlikeCLibrary,
    WeakImport,
    HiddenImport,
    DirectImport,
}

#[derive(Clone, Copy)]
pub struct Finding<'a> {
    /// Its index among the objects.
    pub object: usize,
    pub name: &'a [u8],
    pub quirk: Quirk,
}

#[derive(Default)]
pub struct Names<'a> {
    known: FxHashMap<&'a [u8], Name>,
    /// The references that are plain only if some object defines the name.
    conditional: Vec<Finding<'a>>,
    /// The first disagreement with the C library.
    clash: Option<Finding<'a>>,
}

struct Name {
    /// The object that defines it, or else the first that uses it.
    object: usize,
    is_thread_local: bool,
    /// The `STT_` type of its definition in an object.
    defined_as: Option<u8>,
    is_in_c_library: bool,
}

impl<'a> Names<'a> {
    pub fn add(&mut self, object: usize, name: &'a [u8], symbol: &Sym64<Le>) -> Result<(), Quirk> {
        let is_thread_local = symbol.st_type() == elf::STT_TLS;
        let new = Name { object, is_thread_local, defined_as: None, is_in_c_library: false };
        let known = self.known.entry(name).or_insert(new);
        if known.is_thread_local != is_thread_local {
            return Err(Quirk::MixedThreadLocal);
        }
        let is_of_linker =
            matches!(name.first(), Some(b'_' | b'e')) && LINKER_NAMES.split(' ').any(|known| known.as_bytes() == name);
        if !symbol.is_undefined(Le) {
            known.object = object;
            known.defined_as = Some(symbol.st_type());
            // A program may have a variable called `end`, since that name is not reserved.
            return if is_of_linker && name.starts_with(b"_") { Err(Quirk::OfLinker) } else { Ok(()) };
        }
        let conditions = [
            (is_of_linker, Quirk::OfLinker),
            (symbol.st_visibility() != elf::STV_DEFAULT, Quirk::HiddenImport),
            (symbol.is_weak(), Quirk::WeakImport),
        ];
        if let Some((_, quirk)) = conditions.into_iter().find(|&(holds, _)| holds) {
            self.conditional.push(Finding { object, name, quirk });
        }
        Ok(())
    }

    pub fn add_direct_reference(&mut self, object: usize, name: &'a [u8]) {
        self.conditional.push(Finding { object, name, quirk: Quirk::DirectImport });
    }

    /// To be called after all the objects. wild lets a variable called `free` stand in for the function, in the C
    /// library's own calls too.
    pub fn add_from_c_library(&mut self, name: &[u8], symbol: &Sym64<Le>) {
        let Some((&name, known)) = self.known.get_key_value(name) else { return };
        let its_type = if symbol.st_type() == elf::STT_GNU_IFUNC { elf::STT_FUNC } else { symbol.st_type() };
        if known.is_thread_local != (its_type == elf::STT_TLS) || known.defined_as.is_some_and(|own| own != its_type) {
            self.clash.get_or_insert(Finding { object: known.object, name, quirk: Quirk::UnlikeCLibrary });
        }
        self.known.entry(name).and_modify(|known| known.is_in_c_library = true);
    }

    /// To be asked last.
    pub fn first_finding(&self, runtime: Runtime) -> Option<Finding<'a>> {
        self.clash.or_else(|| {
            self.conditional.iter().copied().find(|finding| {
                let Some(known) = self.known.get(finding.name) else { return true };
                // Otherwise a weak reference depends on which libraries count as needed, and on the dynamic linker.
                let is_settled = runtime == Runtime::Builtin || known.is_in_c_library;
                known.defined_as.is_none() && !(finding.quirk == Quirk::WeakImport && is_settled)
            })
        })
    }
}
