//! Markdown tables and the figures in them.

pub const MISSING: &str = "-";

pub struct Table {
    header: Vec<String>,
    /// How many leading columns hold names; the rest hold figures and align right.
    names: usize,
    rows: Vec<Vec<String>>,
    failures: Vec<String>,
}

impl Table {
    pub fn new(names: usize, header: &[&str]) -> Table {
        Table {
            header: header.iter().map(|&title| title.to_owned()).collect(),
            names,
            rows: Vec::new(),
            failures: Vec::new(),
        }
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
        let header = &self.header;
        let width = |column: usize| self.rows.iter().chain([header]).map(|row| row[column].len()).fold(4, usize::max);
        let rule =
            (0..header.len()).map(|column| if column < self.names { "---" } else { "---:" }.to_owned()).collect();
        let mut text = format!("## {heading}\n\n");
        for row in [header, &rule].into_iter().chain(&self.rows) {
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

/// A single measurement. Its noise leaves two significant digits.
pub fn figure(value: f64) -> String {
    rounded(value, 2)
}

/// A mean is steadier than one measurement, and gets three.
pub fn mean(value: f64) -> String {
    rounded(value, 3)
}

fn rounded(value: f64, digits: i32) -> String {
    let decimals = (f64::from(digits - 1) - value.log10().floor()).min(4.0) as i32;
    let unit = 10f64.powi(-decimals);
    format!("{:.*}", decimals.max(0) as usize, (value / unit).round() * unit)
}
