//! Code: the compiled functions, and the stubs and thunks that they call.

use cranelift_codegen::ir::Signature;
use cranelift_codegen::isa::OwnedTargetIsa;
use cranelift_entity::SecondaryMap;
use cranelift_module::{Linkage, Module, default_libcall_names};
use cranelift_object::{ObjectBuilder, ObjectModule};
use object::write::{Object, SymbolId, SymbolSection};
use rustc_hash::FxHashMap;

use super::sections::{self, Kind, Location};
use super::symbols::{self, Attributes, Referent};
use super::unwind::UnwindEntry;
use super::{Contents, Writer, internal};
use crate::codegen::{self, CodeRelocation, CompiledFunction};
use crate::compilation::Compilation;
use crate::ir::{Name, StandIn, text};
use crate::object::{Error, Options};
use crate::sema::program::{Global, GlobalId, Program};
use crate::target::elf::Addressing;
use crate::target::stub::MachineCode;

const STUB_ALIGN: u64 = 16;

type InText = SecondaryMap<GlobalId, Option<SymbolId>>;

pub fn needed<'a>(contents: &Contents<'a>) -> impl Iterator<Item = (GlobalId, &'a Global, &'a CompiledFunction)> {
    contents.globals().filter_map(|(id, global)| Some((id, global, contents.functions[id].as_ref()?)))
}

pub fn section(program: &Program, unit: &Compilation, options: &Options, id: GlobalId) -> (Vec<u8>, Kind) {
    let attributes = &program.globals[id].attributes;
    let name = match attributes.section {
        Some(section) => unit.names.bytes(section.name).to_vec(),
        None if attributes.retained || options.function_sections => {
            format!(".text.{}", text::describe(Name::Global(id), program, &unit.names)).into_bytes()
        }
        None => b".text".to_vec(),
    };
    (name, Kind::TEXT.for_global(attributes))
}

pub fn alignment(global: &Global, function: &CompiledFunction, options: &Options) -> u64 {
    function.align.max(global.attributes.align.unwrap_or(options.function_alignment))
}

/// Has Cranelift make the object and lay out `.text`. It cannot name any other section.
pub fn start_object(
    contents: &Contents,
    unit: &Compilation,
    options: &Options,
    isa: &OwnedTargetIsa,
) -> Result<(Object<'static>, InText), Error> {
    // As under gcc, the file symbol leaves out the folder, so that it does not vary with the place of the build.
    let file = options.source.rsplit('/').next().unwrap_or_default();
    let mut module =
        ObjectModule::new(ObjectBuilder::new(isa.clone(), file, default_libcall_names()).map_err(internal)?);
    // No call goes through the module, so it needs neither the true signatures nor the linkage.
    let signature = Signature::new(isa.default_call_conv());
    let mut defined = Vec::new();
    for (id, global, function) in needed(contents).filter(|&(id, ..)| contents.assembled_place(id).is_none()) {
        if global.attributes.section.is_none() && !global.attributes.retained && !options.function_sections {
            let name = text::describe(Name::Global(id), contents.program, &unit.names);
            let declared = module.declare_function(&name, Linkage::Local, &signature).map_err(internal)?;
            module
                .define_function_bytes(declared, alignment(global, function, options), &function.bytes, &[])
                .map_err(internal)?;
            defined.push((id, declared));
        }
    }
    let product = module.finish();
    let in_text = defined.into_iter().map(|(id, declared)| (id, Some(product.function_symbol(declared)))).collect();
    Ok((product.object, in_text))
}

pub fn define<'a>(
    writer: &mut Writer,
    contents: &Contents<'a>,
    in_text: &InText,
    assembled_starts: &[Option<Location>],
) -> Vec<(Location, &'a CompiledFunction)> {
    let Writer { object, unit, options, sections, symbols } = writer;
    let place = |(id, global, function): (GlobalId, &Global, &'a CompiledFunction)| {
        if let Some(symbol) = in_text[id] {
            symbols.adopt(object, id, symbol);
            let section = sections.named(object, b".text", Kind::TEXT);
            return (Location { section, offset: object.symbol(symbol).value }, function);
        }
        let size = function.bytes.len() as u64;
        let assembled =
            contents.assembled_place(id).and_then(|(index, offset)| Some(assembled_starts[index.0]?.plus(offset)));
        let location = assembled.unwrap_or_else(|| {
            let (name, kind) = section(contents.program, unit, options, id);
            let section = sections.named(object, &name, kind);
            sections::append(object, section, &function.bytes, size, alignment(global, function, options))
        });
        symbols.define(object, id, location, size);
        (location, function)
    };
    needed(contents).map(place).collect()
}

/// Gives what the unwinder must know of all the code, stubs included.
pub fn relocate<'a>(
    writer: &mut Writer,
    functions: &[(Location, &'a CompiledFunction)],
) -> Result<Vec<UnwindEntry<'a>>, Error> {
    let mut linker = CodeLinker { stubs: FxHashMap::default(), frames: Vec::new() };
    for &(start, function) in functions {
        linker.frames.push(UnwindEntry {
            start,
            size: function.bytes.len() as u32,
            rules: (&function.unwind).into(),
            landing_pads: &function.landing_pads,
        });
        for &relocation in &function.relocations {
            linker.relocate(writer, start, relocation)?;
        }
    }
    Ok(linker.frames)
}

struct CodeLinker<'a> {
    stubs: FxHashMap<Name, SymbolId>,
    frames: Vec<UnwindEntry<'a>>,
}

impl CodeLinker<'_> {
    fn relocate(&mut self, writer: &mut Writer, start: Location, relocation: CodeRelocation) -> Result<(), Error> {
        let mut import = |name: &str| writer.symbols.import(&mut writer.object, name.as_bytes(), Attributes::IMPORTED);
        let to = match relocation.referent {
            codegen::Referent::Library(call) => Referent::symbol(import(&default_libcall_names()(call))),
            codegen::Referent::Name(Name::Routine(routine)) => Referent::symbol(import(routine.name())),
            codegen::Referent::Name(Name::Global(id) | Name::ThreadOffset(id)) => {
                writer.symbols.global(&mut writer.object, id)
            }
            // Only a listing still has these, and it prints the text instead.
            codegen::Referent::Name(Name::StandIn(StandIn::AsmSite(_))) => Referent::symbol(import("ccomp.asm")),
            codegen::Referent::Name(name) => Referent::symbol(self.stub(writer, name)?),
        };
        let at = start.plus(relocation.offset.into());
        let addressing = match relocation.name() {
            Some(Name::ThreadOffset(_)) => Addressing::ThreadOffset,
            _ if writer.symbols.is_in_module(&writer.object, to.symbol) => Addressing::Direct,
            _ => Addressing::ThroughTable,
        };
        if addressing == Addressing::Direct {
            let code = writer.object.section_mut(at.section).data_mut();
            codegen::finish::compute_address(&writer.unit.target, relocation.kind, code, at.offset as usize);
        }
        let r_type = (writer.unit.target.relocations().of_code)(relocation.kind, addressing)
            .ok_or_else(|| internal(format_args!("unexpected relocation {}", relocation.kind)))?;
        writer.relocate(at, r_type, to, relocation.addend)
    }

    /// Adds the stub or thunk when it is first called.
    fn stub(&mut self, writer: &mut Writer, name: Name) -> Result<SymbolId, Error> {
        if let Some(&symbol) = self.stubs.get(&name) {
            return Ok(symbol);
        }
        let stubs = writer.unit.target.stubs();
        let (MachineCode { bytes, unwind, jump }, next) = match (name, stubs.variadic_entry) {
            (Name::Stub(stub), _) => ((stubs.code)(stub), None),
            (Name::VariadicEntry(id), Some(entry)) => (entry(), Some(Name::Global(id))),
            _ => unreachable!("{name:?} is not made here"),
        };
        let label = writer.symbols.describe(name);
        let section = if writer.options.function_sections { format!(".text.{label}") } else { ".text".to_owned() };
        let section = writer.sections.named(&mut writer.object, section.as_bytes(), Kind::TEXT);
        let size = bytes.len() as u64;
        let start = sections::append(&mut writer.object, section, &bytes, size, STUB_ALIGN);
        let place = (SymbolSection::Section(section), start.offset);
        let symbol = symbols::add(&mut writer.object, label.as_bytes(), Attributes::LOCAL_FUNCTION, place, size);
        self.stubs.insert(name, symbol);
        self.frames.push(UnwindEntry { start, size: size as u32, rules: unwind.into(), landing_pads: &[] });
        if let (Some((offset, kind, addend)), Some(next)) = (jump, next) {
            self.relocate(
                writer,
                start,
                CodeRelocation { offset, kind, referent: codegen::Referent::Name(next), addend },
            )?;
        }
        Ok(symbol)
    }
}
