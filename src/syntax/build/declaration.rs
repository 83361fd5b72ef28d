//! Declarations, members and function definitions.

use cranelift_entity::packed_option::ReservedValue;

use super::{Builder, Mark, Since, declarator, specifier};
use crate::arena::List;
use crate::diagnostics::{Diagnostic, codes};
use crate::source::Span;
use crate::syntax::scopes::NameKind;
use crate::syntax::tree::*;

/// A declaration whose declarators are still on their stack.
#[derive(Clone, Copy)]
pub struct OpenDeclaration {
    specifiers: List<Specifier>,
    first: Mark,
}

/// What the grammar alone would let through.
pub enum Refusal {
    /// Another declaration follows a declarator that cannot start an old-style definition.
    MissingSemicolon,
    /// A `{` follows a declarator that is not a function's.
    MissingParameters,
    /// A type, at this position, follows the `}` of another.
    SecondType(u32),
}

fn plain(declarator: DeclaratorId) -> InitDeclarator {
    InitDeclarator { declarator, asm_label: None, attributes: List::default(), bit_width: None, initializer: None }
}

fn latest<'b>(b: &'b mut Builder) -> &'b mut InitDeclarator {
    b.lists.init_declarators.0.last_mut().expect("a declarator has been reduced")
}

pub fn open(b: &mut Builder, specifiers: Mark, first: Mark) -> OpenDeclaration {
    OpenDeclaration { specifiers: b.specifiers(Some(specifiers)), first }
}

pub fn first_declarator(b: &mut Builder, specifiers: Mark, named: DeclaratorId) -> OpenDeclaration {
    let declaration = open(b, specifiers, b.lists.init_declarators.mark());
    next_declarator(b, declaration, None, named)
}

pub fn next_declarator(
    b: &mut Builder,
    open: OpenDeclaration,
    before: Option<Mark>,
    named: DeclaratorId,
) -> OpenDeclaration {
    let is_typedef = |specifier: &Specifier| matches!(specifier.kind, SpecifierKind::Storage(Storage::Typedef));
    let role =
        if b.tree.specifiers[open.specifiers].iter().any(is_typedef) { NameKind::Typedef } else { NameKind::Value };
    declarator::declare(b, named, role);
    b.lists.init_declarators.push(plain(named));
    attach(b, open, before)
}

/// Gives the latest declarator the attributes that came before it.
#[inline]
pub fn attach(b: &mut Builder, open: OpenDeclaration, before: Option<Mark>) -> OpenDeclaration {
    if before.is_some() {
        add_attributes(b, before);
    }
    open
}

fn add_attributes(b: &mut Builder, first: Option<Mark>) {
    let Some(first) = first else { return };
    let earlier = latest(b).attributes;
    let at = first.0 as usize;
    b.lists.attributes.0.splice(at..at, b.tree.attributes[earlier].iter().copied());
    latest(b).attributes = b.attributes(Some(first));
}

pub fn decorate(b: &mut Builder, asm_label: Option<Strings>, after: Option<Mark>) {
    latest(b).asm_label = asm_label;
    add_attributes(b, after);
}

pub fn initialize(b: &mut Builder, open: OpenDeclaration, value: ExprId) -> OpenDeclaration {
    latest(b).initializer = Some(value);
    open
}

pub fn close(b: &mut Builder, open: OpenDeclaration, l: u32, r: u32) -> DeclarationId {
    let declarators = b.tree.init_declarators.add(b.lists.init_declarators.take(open.first));
    let kind = DeclarationKind::Ordinary(open.specifiers, declarators);
    b.tree.declarations.push(Declaration { kind, span: Span { start: l, end: r } })
}

/// Specifiers with no declarator.
pub fn bare(b: &mut Builder, specifiers: Mark, l: u32, r: u32) -> DeclarationId {
    let declaration = open(b, specifiers, b.lists.init_declarators.mark());
    close(b, declaration, l, r)
}

/// Attributes and a `;` at file scope, which apply to nothing.
pub fn only_attributes(b: &mut Builder, first: Mark) {
    b.lists.attributes.take(first);
    b.item(Item::Empty);
}

pub fn stray_semicolon(b: &mut Builder, span: Span) {
    b.extension(Since::Never, span, "an extra ';' outside a function");
    b.item(Item::Empty);
}

pub fn static_assertion(b: &mut Builder, condition: ExprId, message: Option<Strings>, l: u32, r: u32) -> DeclarationId {
    let span = Span { start: l, end: r };
    if message.is_none() {
        b.extension(Since::C23, span, "a static assertion without a message");
    }
    b.tree.declarations.push(Declaration { kind: DeclarationKind::StaticAssert(condition, message), span })
}

pub fn member_declarator(
    b: &mut Builder,
    declarator: DeclaratorId,
    bit_width: Option<ExprId>,
    after: Option<Mark>,
) -> Mark {
    let attributes = b.attributes(after);
    b.lists.init_declarators.push(InitDeclarator { bit_width, attributes, ..plain(declarator) })
}

pub fn member(b: &mut Builder, open: OpenDeclaration, l: u32, r: u32) -> DeclarationId {
    specifier::refuse_storage(b, open.specifiers, "a member");
    close(b, open, l, r)
}

pub fn bare_member(b: &mut Builder, specifiers: Mark, l: u32, r: u32) -> DeclarationId {
    let declaration = open(b, specifiers, b.lists.init_declarators.mark());
    member(b, declaration, l, r)
}

pub fn unterminated_member(b: &mut Builder, first: Mark, last: DeclarationId, end: u32) -> Mark {
    let gap = Span { start: end, end };
    let warning = Diagnostic::new(codes::MISSING_MEMBER_SEMICOLON, gap, "missing ';' after the last member");
    b.findings.push(warning.fix(gap, ";", "add the ';'"));
    b.lists.declarations.extend(first, last)
}

/// A declaration may follow a declarator directly only if that lists the names of parameters.
pub fn expect_old_style(b: &mut Builder, head: OpenDeclaration) -> Result<OpenDeclaration, Refusal> {
    let named = latest(b).declarator;
    match declarator::nearest_to_name(&b.tree, named) {
        Some(DeclaratorKind::OldStyleFunction(_, names)) if !names.is_empty() => Ok(head),
        _ => Err(Refusal::MissingSemicolon),
    }
}

/// With the `{` of the body as the lookahead, brings the parameters back into scope.
pub fn begin_function(b: &mut Builder, head: OpenDeclaration, old_style: Option<Mark>) -> Result<FunctionId, Refusal> {
    let named = latest(b).declarator;
    b.lists.init_declarators.take(head.first);
    match declarator::nearest_to_name(&b.tree, named) {
        Some(DeclaratorKind::Function { parameters, .. }) => {
            for index in 0..parameters.len() {
                declarator::declare(b, b.tree.parameters[parameters][index].declarator, NameKind::Value);
            }
        }
        Some(DeclaratorKind::OldStyleFunction(_, names)) => {
            for index in 0..names.len() {
                b.declare(b.tree.words[names][index].symbol, NameKind::Value);
            }
        }
        _ => return Err(Refusal::MissingParameters),
    }
    let old_style = old_style.map_or_else(Vec::new, |first| b.lists.declarations.take(first).collect());
    let body = StmtId::reserved_value();
    Ok(b.tree.functions.push(Function { specifiers: head.specifiers, declarator: named, old_style, body }))
}

pub fn define_function(b: &mut Builder, function: FunctionId, body: StmtId) {
    b.tree.functions[function].body = body;
    b.item(Item::Function(function));
}
