//! The report as JUnit XML, which CI systems display.

use super::report::Report;
use super::verdict::Verdict;

pub fn render(report: &Report) -> String {
    let mut records: Vec<_> = report.records.iter().collect();
    records.sort_by_key(|record| record.path);
    let mut xml = format!(
        "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<testsuites>\n  \
         <testsuite name=\"ccomp-test\" tests=\"{}\" failures=\"{}\" skipped=\"{}\" time=\"{:.3}\">\n",
        records.len(),
        report.failed,
        report.skipped,
        records.iter().map(|record| record.time.as_secs_f64()).sum::<f64>(),
    );
    for record in records {
        let body = match &record.verdict {
            Verdict::Passed => String::new(),
            Verdict::Skipped(reason) => format!("<skipped message=\"{}\"/>", escape(reason)),
            Verdict::Failed(failure) => {
                format!("<failure message=\"{}\">{}</failure>", failure.kind, escape(&failure.evidence))
            }
        };
        xml += &format!(
            "    <testcase classname=\"{}\" name=\"{}\" time=\"{:.3}\">{body}</testcase>\n",
            escape(&record.path.parent().unwrap_or(record.path).to_string_lossy()),
            escape(&record.path.file_name().unwrap_or_default().to_string_lossy()),
            record.time.as_secs_f64(),
        );
    }
    xml + "  </testsuite>\n</testsuites>\n"
}

fn escape(text: &str) -> String {
    let mut escaped = String::with_capacity(text.len());
    for character in text.chars() {
        match character {
            '&' => escaped.push_str("&amp;"),
            '<' => escaped.push_str("&lt;"),
            '>' => escaped.push_str("&gt;"),
            '"' => escaped.push_str("&quot;"),
            // XML 1.0 cannot hold these even as references.
            '\0'..='\x08' | '\x0b'..='\x1f' | '\u{fffe}' | '\u{ffff}' => escaped.extend(character.escape_default()),
            _ => escaped.push(character),
        }
    }
    escaped
}
