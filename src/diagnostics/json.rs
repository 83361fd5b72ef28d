//! Records as the array that gcc writes for `-fdiagnostics-format=json`, with a `code` added to each.

use serde_json::{Value, json};

use super::record::{Point, Record, SourceRegion};

pub fn document(records: &[Record]) -> Value {
    records.iter().map(diagnostic).collect()
}

fn diagnostic(record: &Record) -> Value {
    let texts = record.remarks.iter().chain(record.fix_its.iter().map(|fix_it| &fix_it.text));
    let children =
        (record.related.iter().map(|(place, text)| note(text, Some(place)))).chain(texts.map(|text| note(text, None)));
    let mut value = json!({
        "kind": record.severity.word(),
        "code": record.code.id(),
        "message": record.message,
        "column-origin": 1,
        "escape-source": false,
        "locations": Vec::from_iter(record.place.as_ref().map(|place| location(place, record.caption.as_deref()))),
        "children": Vec::from_iter(children),
    });
    if let Some(group) = record.code.group() {
        value["option"] = format!("-W{group}").into();
    }
    // A reader applies all the fix-its of a diagnostic, so alternatives are left out.
    if let Some(fix_it) = record.fix_its.first() {
        let fixit = |(place, text): &(SourceRegion, String)| json!({ "start": point(place, place.start), "next": point(place, place.end), "string": text });
        value["fixits"] = fix_it.edits.iter().map(fixit).collect();
    }
    value
}

fn note(text: &str, place: Option<&SourceRegion>) -> Value {
    let locations = Vec::from_iter(place.map(|place| location(place, None)));
    json!({ "kind": "note", "message": text, "escape-source": false, "locations": locations })
}

fn location(place: &SourceRegion, label: Option<&str>) -> Value {
    let mut value = json!({ "caret": point(place, place.start) });
    if let Some(last) = place.last.filter(|last| (last.line, last.byte) != (place.start.line, place.start.byte)) {
        value["finish"] = point(place, last);
    }
    if let Some(label) = label {
        value["label"] = label.into();
    }
    value
}

fn point(place: &SourceRegion, at: Point) -> Value {
    json!({
        "file": place.file,
        "line": at.line,
        "column": at.display,
        "display-column": at.display,
        "byte-column": at.byte,
    })
}
