//! What the search for statements finds out about each token.

#[derive(Clone, Copy, Default)]
pub struct Mark {
    /// The token before. After `#else`, that is the one before the `#if`.
    pub previous: Option<usize>,
    /// For a closing bracket, the opening one.
    pub opener: Option<usize>,
    /// The level of indentation, if it begins a line.
    pub begins_line: Option<usize>,
    pub part: Part,
    pub context: Context,
    /// It stands directly in the braces of an initialiser or an enumeration.
    pub in_list: bool,
    /// A line break before it would be read, the next time, as the end of a macro that is a statement.
    pub follows_macro: bool,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Part {
    #[default]
    Plain,
    /// A parenthesis of `if`, `for`, `while` or `switch`.
    Header,
    /// A brace around statements or members.
    Block,
    /// The last brace of a function.
    FunctionEnd,
    /// A brace of an initialiser.
    List,
    /// A brace of an enumeration.
    Enumerators,
    /// The first token of a label.
    Label,
    /// The colon of a label or of a `_Generic` association.
    LabelColon,
    /// The colon of `?:`.
    Alternative,
}

impl Part {
    pub fn is_list(self) -> bool {
        matches!(self, Self::List | Self::Enumerators)
    }

    pub fn is_block(self) -> bool {
        matches!(self, Self::Block | Self::FunctionEnd)
    }
}

/// What `a * b` would be here.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Context {
    #[default]
    Declaration,
    Expression,
    /// In what may be parameters, or the arguments of a macro.
    Unknown,
}
