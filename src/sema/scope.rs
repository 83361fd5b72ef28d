//! The scoped symbol table.
//!
//! Each name space is a stack of bindings. A table indexed by symbol points at the innermost
//! binding of each name, and each binding points at the one that it hides, so look-up takes
//! constant time at any depth and leaving a scope costs only what the scope declared.

use cranelift_entity::SecondaryMap;

use super::program::{GlobalId, LocalId};
use super::types::{EnumId, Type};
use super::warn::deprecated::Deprecation;
use crate::source::{Span, Symbol};

/// What an ordinary identifier stands for.
#[derive(Clone, Copy)]
pub enum Entity {
    Local(LocalId),
    /// With the type that the declarations visible here give it.
    Global(GlobalId, Type),
    Typedef(Type),
    /// An index into the enumeration's list.
    Enumerator(EnumId, u32),
    /// Already reported as undeclared or malformed.
    Mistake,
}

#[derive(Clone, Copy)]
pub struct Binding<T> {
    pub name: Symbol,
    pub meaning: T,
    pub span: Span,
    /// How often the name has been used, other than to assign to it.
    pub uses: u32,
    pub is_assigned: bool,
    /// A global keeps its mark itself, since it has a binding for each declaration.
    pub deprecation: Option<Deprecation>,
    /// One more than the index of the hidden binding, or zero.
    hidden: u32,
}

pub struct Namespace<T> {
    bindings: Vec<Binding<T>>,
    innermost: SecondaryMap<Symbol, u32>,
    /// Where each scope inside the file's begins.
    starts: Vec<usize>,
}

impl<T> Default for Namespace<T> {
    fn default() -> Self {
        Self { bindings: Vec::new(), innermost: SecondaryMap::new(), starts: Vec::new() }
    }
}

impl<T: Copy> Namespace<T> {
    pub fn find(&self, name: Symbol) -> Option<Binding<T>> {
        self.innermost[name].checked_sub(1).map(|index| self.bindings[index as usize])
    }

    fn innermost_mut(&mut self, name: Symbol) -> Option<&mut Binding<T>> {
        self.innermost[name].checked_sub(1).map(|index| &mut self.bindings[index as usize])
    }

    /// Like [`Self::find`], and counts a use.
    pub fn find_used(&mut self, name: Symbol) -> Option<Binding<T>> {
        let binding = self.innermost_mut(name)?;
        binding.uses += 1;
        Some(*binding)
    }

    /// Takes back the use that was counted for the target of an assignment.
    pub fn count_as_assignment(&mut self, name: Symbol) {
        if let Some(binding) = self.innermost_mut(name) {
            (binding.uses, binding.is_assigned) = (binding.uses.saturating_sub(1), true);
        }
    }

    /// Marks what has just been bound to `name`.
    pub fn deprecate(&mut self, name: Symbol, deprecation: Option<Deprecation>) {
        if let Some(binding) = self.innermost_mut(name) {
            binding.deprecation = deprecation.or(binding.deprecation);
        }
    }

    pub fn find_in_current(&self, name: Symbol) -> Option<Binding<T>> {
        let start = self.starts.last().copied().unwrap_or(0);
        self.find(name).filter(|_| self.innermost[name] as usize > start)
    }

    pub fn bind(&mut self, name: Symbol, meaning: T, span: Span) {
        self.push(Binding { name, meaning, span, uses: 0, is_assigned: false, deprecation: None, hidden: 0 });
    }

    fn push(&mut self, binding: Binding<T>) {
        self.bindings.push(Binding { hidden: self.innermost[binding.name], ..binding });
        self.innermost[binding.name] = self.bindings.len() as u32;
    }

    /// Innermost first.
    pub fn visible(&self) -> impl Iterator<Item = &Binding<T>> {
        self.bindings.iter().rev()
    }

    pub fn hidden_by(&self, binding: &Binding<T>) -> Option<Binding<T>> {
        binding.hidden.checked_sub(1).map(|index| self.bindings[index as usize])
    }

    pub fn current(&self) -> &[Binding<T>] {
        &self.bindings[self.starts.last().copied().unwrap_or(0)..]
    }

    fn enter(&mut self) {
        self.starts.push(self.bindings.len());
    }

    fn leave(&mut self) {
        let start = self.starts.pop().expect("scopes are entered and left in pairs");
        for binding in self.bindings.drain(start..).rev() {
            self.innermost[binding.name] = binding.hidden;
        }
    }

    fn reenter(&mut self, bindings: Vec<Binding<T>>) {
        self.enter();
        for binding in bindings {
            self.push(binding);
        }
    }
}

#[derive(Default)]
pub struct Scopes {
    pub names: Namespace<Entity>,
    pub tags: Namespace<Type>,
}

/// A scope that was left and can be entered again, as a function's body does with its parameters.
pub struct SuspendedScope {
    names: Vec<Binding<Entity>>,
    tags: Vec<Binding<Type>>,
}

impl Scopes {
    pub fn is_file_scope(&self) -> bool {
        self.names.starts.is_empty()
    }

    pub fn depth(&self) -> usize {
        self.names.starts.len()
    }

    pub fn enter(&mut self) {
        self.names.enter();
        self.tags.enter();
    }

    pub fn leave(&mut self) {
        self.names.leave();
        self.tags.leave();
    }

    pub fn suspend(&mut self) -> SuspendedScope {
        let scope = SuspendedScope { names: self.names.current().to_vec(), tags: self.tags.current().to_vec() };
        self.leave();
        scope
    }

    pub fn resume(&mut self, scope: SuspendedScope) {
        self.names.reenter(scope.names);
        self.tags.reenter(scope.tags);
    }
}
