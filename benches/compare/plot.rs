//! Draws compile time against run time as SVG, on logarithmic axes.

use std::ops::Range;

pub struct Point {
    pub label: String,
    /// Relative to `gcc -O0`.
    pub compile: f64,
    /// Relative to `gcc -O2`.
    pub run: f64,
}

const FRAME: &str = r##"<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 720 440" font-family="sans-serif" font-size="13">
<title>Compile time against run time</title>
<rect width="720" height="440" fill="#fff"/>
<text x="380" y="24" text-anchor="middle" font-size="15">Real programs, geometric means (lower left is better)</text>
<text x="380" y="426" text-anchor="middle">compile time, relative to gcc -O0</text>
<text transform="translate(20 210) rotate(-90)" text-anchor="middle">run time, relative to gcc -O2</text>
"##;
const ACROSS: Range<f64> = 70.0..690.0;
const UP: Range<f64> = 380.0..40.0;

struct Axis {
    values: Range<f64>,
    pixels: Range<f64>,
}

impl Axis {
    /// Covers `values`, and the factor `margin` beyond them.
    fn around(values: impl Iterator<Item = f64> + Clone, margin: f64, pixels: Range<f64>) -> Axis {
        Axis { values: values.clone().fold(1.0, f64::min) / margin..values.fold(1.0, f64::max) * margin, pixels }
    }

    fn place(&self, value: f64) -> f64 {
        let share = (value / self.values.start).ln() / (self.values.end / self.values.start).ln();
        (self.pixels.start + share * (self.pixels.end - self.pixels.start)).round()
    }

    fn ticks(&self, candidates: &[f64]) -> impl Iterator<Item = (f64, f64)> {
        candidates.iter().filter(|tick| self.values.contains(tick)).map(|&tick| (tick, self.place(tick)))
    }
}

pub fn draw(points: &[Point]) -> String {
    let across = Axis::around(points.iter().map(|point| point.compile), 1.9, ACROSS);
    let up = Axis::around(points.iter().map(|point| point.run), 1.2, UP);
    let mut svg = FRAME.to_owned();
    for (tick, x) in across.ticks(&[0.01, 0.02, 0.05, 0.1, 0.2, 0.5, 1.0, 2.0, 5.0, 10.0, 20.0]) {
        svg += &format!("<path d=\"M{x} {}V{}\" stroke=\"#ddd\"/>\n", UP.start, UP.end);
        svg += &format!("<text x=\"{x}\" y=\"{}\" text-anchor=\"middle\">{tick}</text>\n", UP.start + 18.0);
    }
    for (tick, y) in up.ticks(&[0.5, 0.75, 1.0, 1.25, 1.5, 2.0, 3.0, 4.0, 6.0, 8.0]) {
        svg += &format!("<path d=\"M{} {y}H{}\" stroke=\"#ddd\"/>\n", ACROSS.start, ACROSS.end);
        svg += &format!("<text x=\"{}\" y=\"{}\" text-anchor=\"end\">{tick}</text>\n", ACROSS.start - 8.0, y + 4.0);
    }
    let mut labels: Vec<(f64, f64)> = Vec::new();
    for point in points {
        let (x, y) = (across.place(point.compile), up.place(point.run));
        let mut label_y = y - 10.0;
        if labels.iter().any(|(other_x, other_y)| (other_x - x).abs() < 75.0 && (other_y - label_y).abs() < 15.0) {
            label_y = y + 20.0;
        }
        labels.push((x, label_y));
        let colour = if point.label.starts_with("ccomp") { "#c2410c" } else { "#475569" };
        svg += &format!("<circle cx=\"{x}\" cy=\"{y}\" r=\"5\" fill=\"{colour}\"/>\n");
        svg += &format!(
            "<text x=\"{x}\" y=\"{label_y}\" text-anchor=\"middle\" fill=\"{colour}\">{}</text>\n",
            point.label
        );
    }
    svg + "</svg>\n"
}
