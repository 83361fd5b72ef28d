//! What every view is made of.

use crate::source::Span;

pub struct Node {
    pub kind: &'static str,
    /// [`Span::NONE`] if it has no place of its own.
    pub span: Span,
    /// What it is to its parent, where its position does not say.
    pub role: Option<&'static str>,
    /// A name, an operator, a value or a spelling.
    pub text: Option<String>,
    pub ty: Option<String>,
    pub facts: Vec<(&'static str, Fact)>,
    pub children: Vec<Node>,
}

pub enum Fact {
    /// The name of the fact says it all.
    Holds,
    Number(i128),
    Text(String),
    Place(Span),
}

impl From<u64> for Fact {
    fn from(number: u64) -> Self {
        Self::Number(number.into())
    }
}

impl From<&str> for Fact {
    fn from(text: &str) -> Self {
        Self::Text(text.to_owned())
    }
}

impl Node {
    pub fn new(kind: &'static str, span: Span) -> Self {
        Self { kind, span, role: None, text: None, ty: None, facts: Vec::new(), children: Vec::new() }
    }

    pub fn role(self, role: &'static str) -> Self {
        Self { role: Some(role), ..self }
    }

    pub fn text(self, text: impl Into<String>) -> Self {
        Self { text: Some(text.into()), ..self }
    }

    pub fn typed(self, ty: String) -> Self {
        Self { ty: Some(ty), ..self }
    }

    pub fn fact(self, name: &'static str, fact: impl Into<Fact>) -> Self {
        self.fact_if_any(name, Some(fact))
    }

    pub fn fact_if_any(mut self, name: &'static str, fact: Option<impl Into<Fact>>) -> Self {
        self.facts.extend(fact.map(|fact| (name, fact.into())));
        self
    }

    pub fn flag(self, name: &'static str, holds: bool) -> Self {
        self.fact_if_any(name, holds.then_some(Fact::Holds))
    }

    pub fn children(mut self, children: impl IntoIterator<Item = Self>) -> Self {
        self.children.extend(children);
        self
    }
}

/// The user's bytes as text that is safe to print: controls, and what is not UTF-8, become octal escapes.
pub fn printable(bytes: &[u8]) -> String {
    let octal = |bytes: &[u8]| bytes.iter().map(|byte| format!("\\{byte:03o}")).collect::<String>();
    let mut text = String::with_capacity(bytes.len());
    for chunk in bytes.utf8_chunks() {
        for character in chunk.valid().chars() {
            match character {
                '\n' => text.push_str("\\n"),
                '\t' => text.push_str("\\t"),
                _ if character.is_control() => text += &octal(character.encode_utf8(&mut [0; 4]).as_bytes()),
                _ => text.push(character),
            }
        }
        text += &octal(chunk.invalid());
    }
    text
}
