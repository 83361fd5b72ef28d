//! Markdown tables and the figures in them.

pub const MISSING: &str = "-";

pub struct Table {
    header: &'static [&'static str],
    /// How many leading columns hold names; the rest hold figures and align right.
    names: usize,
    rows: Vec<Vec<String>>,
    failures: Vec<String>,
}

impl Table {
    pub fn new(names: usize, header: &'static [&'static str]) -> Table {
        Table { header, names, rows: Vec::new(), failures: Vec::new() }
    }

    pub fn add(&mut self, row: impl IntoIterator<Item = String>) {
        let mut row: Vec<_> = row.into_iter().collect();
        row.resize(self.header.len(), MISSING.to_owned());
        self.rows.push(row);
    }

    /// A row without figures, whose cause is listed below the table.
    pub fn add_failure(&mut self, program: &str, compiler: &str, cause: &str) {
        self.add([program, compiler, "failed"].map(str::to_owned));
        self.failures.push(format!("- {program} with {compiler}: {cause}\n"));
    }

    /// The table under a heading, or nothing if it has no rows.
    pub fn section(&self, heading: &str) -> String {
        if self.rows.is_empty() {
            return String::new();
        }
        let header: Vec<_> = self.header.iter().map(|&title| title.to_owned()).collect();
        let width = |column: usize| self.rows.iter().chain([&header]).map(|row| row[column].len()).fold(4, usize::max);
        let rule =
            (0..header.len()).map(|column| if column < self.names { "---" } else { "---:" }.to_owned()).collect();
        let mut text = format!("## {heading}\n\n");
        for row in [&header, &rule].into_iter().chain(&self.rows) {
            for (column, cell) in row.iter().enumerate() {
                let width = width(column);
                text += &if column < self.names { format!("| {cell:<width$} ") } else { format!("| {cell:>width$} ") };
            }
            text += "|\n";
        }
        if !self.failures.is_empty() {
            text += &format!("\n{}", self.failures.concat());
        }
        text + "\n"
    }
}

/// Three significant digits, or all those before the point.
pub fn figure(value: f64) -> String {
    let decimals = (2.0 - value.log10().floor()).clamp(0.0, 4.0) as usize;
    format!("{value:.decimals$}")
}

pub fn optional(value: Option<f64>) -> String {
    value.map_or_else(|| MISSING.to_owned(), figure)
}
