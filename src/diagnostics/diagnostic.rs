//! One problem, as the stage that found it describes it.

use super::Code;
use crate::source::Span;

#[derive(Clone, Debug)]
pub struct Diagnostic {
    pub code: Code,
    /// [`Span::NONE`] if the problem has no place in the source.
    pub span: Span,
    pub message: String,
    pub labels: Vec<(Span, String)>,
    pub notes: Vec<String>,
    pub helps: Vec<String>,
    pub fixes: Vec<Fix>,
}

/// A suggested edit. An empty span inserts. Neighbours with the same text are parts of one fix-it.
#[derive(Clone, Debug)]
pub struct Fix {
    pub span: Span,
    pub replacement: String,
    pub text: String,
}

impl Diagnostic {
    #[cold]
    pub fn new(code: Code, span: Span, message: impl Into<String>) -> Self {
        let message = message.into();
        Self { code, span, message, labels: Vec::new(), notes: Vec::new(), helps: Vec::new(), fixes: Vec::new() }
    }

    /// Marks a second place, or with the diagnostic's own span, captions the first.
    pub fn label(mut self, span: Span, text: impl Into<String>) -> Self {
        self.labels.push((span, text.into()));
        self
    }

    pub fn note(mut self, text: impl Into<String>) -> Self {
        self.notes.push(text.into());
        self
    }

    pub fn help(mut self, text: impl Into<String>) -> Self {
        self.helps.push(text.into());
        self
    }

    pub fn fix(mut self, span: Span, replacement: impl Into<String>, text: impl Into<String>) -> Self {
        self.fixes.push(Fix { span, replacement: replacement.into(), text: text.into() });
        self
    }
}

/// The candidate that `written` is most likely a misspelling of, if any is close enough.
pub fn most_similar<T: AsRef<str>>(written: &str, candidates: impl IntoIterator<Item = T>) -> Option<T> {
    let allowed = (written.len() + 1) / 3;
    let distance = |candidate: &str| match candidate {
        _ if candidate == written || candidate.len().abs_diff(written.len()) > allowed => None,
        _ if candidate.eq_ignore_ascii_case(written) => Some(0),
        _ => Some(strsim::osa_distance(written, candidate)).filter(|&distance| distance <= allowed),
    };
    let close = candidates.into_iter().filter_map(|candidate| Some((distance(candidate.as_ref())?, candidate)));
    close.min_by_key(|(distance, _)| *distance).map(|(_, candidate)| candidate)
}
