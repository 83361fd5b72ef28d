//! The table of macros, indexed by symbol.

use std::ops::Range;

use super::Language;
use super::builtin::{BUILTINS, Builtin};
use crate::lex::Token;
use crate::source::{Interner, Span, Symbol};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Form {
    Object,
    Function {
        variadic: bool,
    },
    Builtin(Builtin),
    /// Not a macro, but a name that `#pragma GCC poison` forbids.
    Poisoned,
}

#[derive(Clone, Debug)]
pub struct Macro {
    pub name: Symbol,
    pub name_span: Span,
    pub form: Form,
    /// In [`Macros::parameters`].
    pub parameters: Range<u32>,
    /// In [`Macros::bodies`].
    pub body: Range<u32>,
    pub body_span: Span,
    /// The body has `#`, `##` or `__VA_OPT__`.
    pub has_operators: bool,
    pub is_expanding: bool,
}

impl Macro {
    pub fn without_body(name: Symbol, name_span: Span, form: Form) -> Self {
        let (parameters, body, body_span) = (0..0, 0..0, Span::NONE);
        Self { name, name_span, form, parameters, body, body_span, has_operators: false, is_expanding: false }
    }
}

/// The index of a definition. Definitions are never dropped, so one outlives its `#undef`.
pub type MacroId = usize;

/// Names that directives look for.
pub struct Words {
    pub defined: Symbol,
    pub va_args: Symbol,
    pub va_opt: Symbol,
}

pub struct Macros {
    /// For each symbol, one more than the id of its definition, or 0.
    by_symbol: Vec<u32>,
    pub definitions: Vec<Macro>,
    pub bodies: Vec<Token>,
    pub parameters: Vec<Symbol>,
    pub words: Words,
}

impl Macros {
    pub fn new(names: &mut Interner, language: Language) -> Self {
        let [defined, va_args, va_opt] =
            ["defined", "__VA_ARGS__", "__VA_OPT__"].map(|word| names.intern(word.as_bytes()));
        let mut macros = Self {
            by_symbol: Vec::new(),
            definitions: Vec::with_capacity(1024),
            bodies: Vec::with_capacity(4096),
            parameters: Vec::new(),
            words: Words { defined, va_args, va_opt },
        };
        if language != Language::Preprocessed {
            for &(name, builtin) in BUILTINS {
                macros.define(Macro::without_body(names.intern(name.as_bytes()), Span::NONE, Form::Builtin(builtin)));
            }
        }
        macros
    }

    #[inline]
    pub fn find(&self, name: Symbol) -> Option<MacroId> {
        (*self.by_symbol.get(name.as_u32() as usize)? as usize).checked_sub(1)
    }

    /// Whether `name` is a macro or poisoned.
    #[inline]
    pub fn is_special(&self, name: Symbol) -> bool {
        self.find(name).is_some()
    }

    pub fn is_defined(&self, name: Symbol) -> bool {
        self.find(name).is_some_and(|id| self.definitions[id].form != Form::Poisoned)
    }

    pub fn define(&mut self, definition: Macro) {
        self.bind(definition.name, Some(self.definitions.len()));
        self.definitions.push(definition);
    }

    pub fn bind(&mut self, name: Symbol, id: Option<MacroId>) {
        let index = name.as_u32() as usize;
        if index >= self.by_symbol.len() {
            self.by_symbol.resize(index + 1024, 0);
        }
        self.by_symbol[index] = id.map_or(0, |id| id as u32 + 1);
    }

    pub fn body(&self, definition: &Macro) -> &[Token] {
        &self.bodies[definition.body.start as usize..definition.body.end as usize]
    }

    pub fn parameters_of(&self, definition: &Macro) -> &[Symbol] {
        &self.parameters[definition.parameters.start as usize..definition.parameters.end as usize]
    }

    /// The definitions in force, oldest first.
    pub fn current(&self) -> impl Iterator<Item = &Macro> {
        let numbered = self.definitions.iter().enumerate();
        numbered.filter(|(id, definition)| self.find(definition.name) == Some(*id)).map(|(_, definition)| definition)
    }
}
