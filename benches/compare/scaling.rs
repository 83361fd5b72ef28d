//! Generated sources at one and ten times the size: time and memory should grow no faster than the source.

use std::fs::File;
use std::io::{self, BufWriter, Write};
use std::path::PathBuf;

use crate::table::{Table, figure};
use crate::{Result, Setup};

/// A source made of one piece repeated between a head and a tail.
struct Shape {
    name: &'static str,
    count: u64,
    head: &'static str,
    piece: fn(u64) -> String,
    tail: &'static str,
}

const SHAPES: [Shape; 7] = [
    Shape {
        name: "functions",
        count: 2_000,
        head: "int g(int);\n",
        piece: |i| format!("int f{i}(int x) {{ int s = {i}; while (x-- > 0) s += g(s ^ x); return s; }}\n"),
        tail: "",
    },
    Shape {
        name: "huge-function",
        count: 2_000,
        head: "int g(int);\nint f(int x, int *p) {\n",
        piece: |i| format!("int v{i} = p[{}] + x; if (v{i} > {i}) x = g(v{i}); else p[x & 7] = v{i};\n", i % 64),
        tail: "return x; }\n",
    },
    Shape {
        name: "switch",
        count: 10_000,
        head: "int f(int x, int y) { switch (x) {\n",
        piece: |i| format!("case {}: y = y * {} + 1; break;\n", i + i / 3, i % 97),
        tail: "} return y; }\n",
    },
    Shape {
        name: "else-if",
        count: 5_000,
        head: "int f(int x, int y) {\n",
        piece: |i| format!("if (x < {}) y ^= {i}; else\n", 3 * i),
        tail: "y = 0; return y; }\n",
    },
    Shape {
        name: "sum",
        count: 5_000,
        head: "unsigned f(unsigned *a) { return\n",
        piece: |i| format!("a[{i}] +\n"),
        tail: "1; }\n",
    },
    Shape {
        name: "initialiser",
        count: 100_000,
        head: "int table[] = {\n",
        piece: |i| format!("{},\n", i * i % 100_003),
        tail: "};\n",
    },
    // Each piece adds a mebibyte, and none should cost anything.
    Shape {
        name: "zeroed-array",
        count: 103,
        head: "static char big[0",
        piece: |_| " + (1 << 20)".to_owned(),
        tail: "];\nchar *f(void) { return big; }\n",
    },
];

impl Shape {
    /// Streams the text out, because a child's peak memory starts from that of this process.
    fn write(&self, count: u64, setup: &Setup) -> io::Result<PathBuf> {
        let path = setup.folder.join(format!("{}-{count}.c", self.name));
        let mut file = BufWriter::new(File::create(&path)?);
        file.write_all(self.head.as_bytes())?;
        (0..count).try_for_each(|index| file.write_all((self.piece)(index).as_bytes()))?;
        file.write_all(self.tail.as_bytes())?;
        file.flush().map(|()| path)
    }
}

pub fn run(setup: &Setup) -> Result<String> {
    let mut table =
        Table::new(2, &["program", "compiler", "size", "CPU s", "at 10x", "growth", "peak MB", "at 10x", "growth"]);
    // One peer gives the scale. The optimising ones take minutes on these shapes.
    let contenders = setup.contenders.iter().filter(|each| each.name.starts_with("ccomp") || each.name == "gcc -O0");
    for shape in SHAPES.iter().filter(|shape| setup.wants(shape.name)) {
        let (small, large) = (shape.write(shape.count, setup)?, shape.write(10 * shape.count, setup)?);
        for contender in contenders.clone() {
            eprintln!("{} with {}", shape.name, contender.name);
            let compile = |source: &PathBuf| {
                let mut command = contender.command();
                command.arg("-c").arg(source).arg("-o").arg(setup.folder.join("scaling.o"));
                setup.stopwatch.best(&mut [command])
            };
            match compile(&small).and_then(|small| Ok((small, compile(&large)?))) {
                Ok((small, large)) => {
                    let pairs = [(small.cpu, large.cpu), (small.memory, large.memory)];
                    let figures =
                        pairs.into_iter().flat_map(|(small, large)| [small, large, large / small]).map(figure);
                    let names = [shape.name.to_owned(), contender.name.clone(), shape.count.to_string()];
                    table.add(names.into_iter().chain(figures));
                }
                Err(cause) => table.add_failure(shape.name, &contender.name, &cause),
            }
        }
    }
    Ok(table.section("Scaling"))
}
