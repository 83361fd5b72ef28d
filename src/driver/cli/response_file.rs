//! `@file`: more words, quoted as gcc reads them.

use std::ffi::{OsStr, OsString};
use std::fs;
use std::os::unix::ffi::{OsStrExt, OsStringExt};

use crate::diagnostics::codes;
use crate::driver::report::{Failure, problem, unreadable};

/// Bounds the work when files name one another.
const MAX_FILES: usize = 2000;

pub fn expand(mut words: Vec<OsString>) -> Result<Vec<OsString>, Failure> {
    let (mut index, mut files) = (0, 0);
    while let Some(word) = words.get(index).filter(|word| *word != "--") {
        let Some(path) = word.as_bytes().strip_prefix(b"@").map(OsStr::from_bytes) else {
            index += 1;
            continue;
        };
        files += 1;
        if files > MAX_FILES {
            return Err(problem(codes::BAD_OPTION_VALUE, format!("'{}' includes itself", word.display())).into());
        }
        match fs::read(path) {
            Ok(text) => drop(words.splice(index..=index, split(&text))),
            // The value of an option may begin with this character too.
            Err(_) if index > 0 && words[index - 1].as_bytes().starts_with(b"-X") => index += 1,
            Err(error) => return Err(unreadable(path.as_ref(), &error)),
        }
    }
    Ok(words)
}

fn split(text: &[u8]) -> Vec<OsString> {
    let (mut words, mut word, mut quote) = (Vec::new(), None::<Vec<u8>>, None);
    let mut bytes = text.strip_prefix("\u{feff}".as_bytes()).unwrap_or(text).iter().copied();
    while let Some(byte) = bytes.next() {
        match byte {
            b'\\' => word.get_or_insert_default().extend(bytes.next()),
            _ if quote == Some(byte) => quote = None,
            b'"' | b'\'' if quote.is_none() => {
                quote = Some(byte);
                word.get_or_insert_default();
            }
            _ if quote.is_none() && byte.is_ascii_whitespace() => words.extend(word.take()),
            _ => word.get_or_insert_default().push(byte),
        }
    }
    words.into_iter().chain(word).map(OsString::from_vec).collect()
}

#[cfg(test)]
mod tests {
    #[test]
    fn quotes_and_backslashes_group_words() {
        let words = super::split(b" -DA=\"x 'y'\"\r\n a\\ b.c '' -D'Q=\"'\\\\");
        assert_eq!(words, ["-DA=x 'y'", "a b.c", "", "-DQ=\"\\"]);
    }
}
