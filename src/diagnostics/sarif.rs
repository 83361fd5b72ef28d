//! Records as a SARIF 2.1.0 log with one run.

use std::path::Path;

use serde_json::{Value, json};

use super::record::{FixIt, Record, SourceRegion};
use super::{Code, Severity};

const SCHEMA: &str = "https://docs.oasis-open.org/sarif/sarif/v2.1.0/errata01/os/schemas/sarif-schema-2.1.0.json";
/// Stands for the directory at which relative paths start.
const BASE: &str = "PWD";

pub fn document(records: &[Record], directory: Option<&Path>) -> Value {
    let mut codes: Vec<Code> = records.iter().map(|record| record.code).collect();
    codes.sort_by_key(|code| code.id());
    codes.dedup();
    let rule = |code: &Code| json!({ "id": code.id(), "shortDescription": message(code.title()) });
    let rules = Vec::from_iter(codes.iter().map(rule));
    let mut run = json!({
        "tool": { "driver": { "name": "ccomp", "version": env!("CARGO_PKG_VERSION"), "rules": rules } },
        "invocations": [{ "executionSuccessful": records.iter().all(|record| record.severity != Severity::Error) }],
        "columnKind": "unicodeCodePoints",
        "results": Vec::from_iter(records.iter().map(result)),
    });
    if let Some(directory) = directory {
        let uri = format!("file://{}/", escaped(directory.as_os_str().as_encoded_bytes()).trim_end_matches('/'));
        run["originalUriBaseIds"] = json!({ BASE: { "uri": uri } });
    }
    json!({ "$schema": SCHEMA, "version": "2.1.0", "runs": [run] })
}

fn result(record: &Record) -> Value {
    let placed = record.related.iter().map(|(place, text)| location(place, Some(text)));
    let mut related: Vec<Value> =
        placed.chain(record.remarks.iter().map(|text| json!({ "message": message(text) }))).collect();
    // Related locations must differ from one another.
    related.iter_mut().enumerate().for_each(|(id, location)| location["id"] = id.into());
    json!({
        "ruleId": record.code.id(),
        "level": record.severity.word(),
        "message": message(&record.message),
        "locations": Vec::from_iter(record.place.as_ref().map(|place| location(place, record.caption.as_ref()))),
        "relatedLocations": related,
        "fixes": Vec::from_iter(record.fix_its.iter().map(fix)),
    })
}

fn fix(fix_it: &FixIt) -> Value {
    let replacement = |(place, text): &(SourceRegion, String)| json!({ "deletedRegion": region(place), "insertedContent": { "text": text } });
    let changes = fix_it.edits.chunk_by(|a, b| a.0.file == b.0.file).map(|edits| {
        let replacements = Vec::from_iter(edits.iter().map(replacement));
        json!({ "artifactLocation": artifact(&edits[0].0.file), "replacements": replacements })
    });
    json!({ "description": message(&fix_it.text), "artifactChanges": Vec::from_iter(changes) })
}

/// A single brace would start a placeholder.
fn message(text: &str) -> Value {
    json!({ "text": text.replace('{', "{{").replace('}', "}}") })
}

fn location(place: &SourceRegion, text: Option<&String>) -> Value {
    let mut value =
        json!({ "physicalLocation": { "artifactLocation": artifact(&place.file), "region": region(place) } });
    if let Some(text) = text {
        value["message"] = message(text);
    }
    value
}

/// `#line 0` is the one way to a line that SARIF cannot name.
fn region(place: &SourceRegion) -> Value {
    json!({
        "startLine": place.start.line.max(1),
        "startColumn": place.start.character,
        "endLine": place.end.line.max(1),
        "endColumn": place.end.character,
    })
}

fn artifact(path: &str) -> Value {
    let uri = escaped(path.as_bytes());
    if path.starts_with('/') {
        json!({ "uri": format!("file://{uri}") })
    } else {
        json!({ "uri": uri, "uriBaseId": BASE })
    }
}

fn escaped(path: &[u8]) -> String {
    let escape = |&byte: &u8| match byte.is_ascii_alphanumeric() || b"/-._~".contains(&byte) {
        true => char::from(byte).to_string(),
        false => format!("%{byte:02X}"),
    };
    path.iter().map(escape).collect()
}
