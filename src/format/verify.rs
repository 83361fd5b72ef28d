//! Proves that formatting changed nothing but blanks, using the compiler's own lexer and none of the formatter.

use std::sync::Arc;

use super::pieces::begins_directive;
use super::{Refusal, rules};
use crate::lex::{Flags, Kind, Lexer, Token};
use crate::source::{Interner, Text};

pub fn same_program(original: &Arc<Text>, tidy: &Arc<Text>) -> Result<(), Refusal> {
    let changed = |offset| Refusal::new(offset, "tidying it would change what it says here");
    let mut names = Interner::default();
    let (mut old, mut new) = (Lexer::new(original.clone(), 0, rules()), Lexer::new(tidy.clone(), 0, rules()));
    loop {
        let in_directive = old.in_directive;
        let (before, after) = (next(&mut old, &mut names), next(&mut new, &mut names));
        // In a directive, a space tells `#define f(x)` from `#define f (x)`.
        let significant = if in_directive { Flags::DIGRAPH | Flags::SPACE } else { Flags::DIGRAPH };
        let essence = |token: Token| (token.kind, token.symbol, token.flags & significant);
        if essence(before) != essence(after) || old.in_directive != new.in_directive {
            return Err(changed(before.span.start as usize));
        }
        if before.kind == Kind::End && !in_directive {
            break;
        }
    }
    // This covers the comments too. Line splices between tokens are dropped.
    let is_visible = |byte: u8| byte > b' ' && byte != b'\\';
    let mut kept = tidy.bytes().iter().copied().filter(|&byte| is_visible(byte));
    let lost = original.bytes().iter().position(|&byte| is_visible(byte) && kept.next() != Some(byte));
    lost.or(kept.next().map(|_| original.bytes().len())).map_or(Ok(()), |offset| Err(changed(offset)))
}

/// Gives [`Kind::End`] at the end of each directive as well.
fn next(lexer: &mut Lexer, names: &mut Interner) -> Token {
    let token = lexer.next(names);
    lexer.in_directive = if lexer.in_directive { token.kind != Kind::End } else { begins_directive(token) };
    token
}

#[cfg(test)]
mod tests {
    use super::*;

    fn is_same(original: &'static str, tidy: &'static str) -> bool {
        let text = |source: &'static str| Arc::new(Text::new(source.as_bytes(), false));
        same_program(&text(original), &text(tidy)).is_ok()
    }

    #[test]
    fn only_blanks_may_change() {
        assert!(is_same("a+ +b;/* c\n d */\n  #define f(x) x\ny", "a + +b; /* c\n    d */\n#define f(x) x\ny\n"));
        assert!(!is_same("a+ +b", "a++b"));
        assert!(!is_same("\"a b\"", "\"a  b\""));
        assert!(!is_same("#define f(x)", "#define f (x)"));
        assert!(!is_same("#define a\nb", "#define a b"));
        assert!(!is_same("a\n#define b", "a #define b"));
        assert!(!is_same("a // b\nc", "a // b c"));
        assert!(!is_same("a /* b */", "a"));
    }
}
