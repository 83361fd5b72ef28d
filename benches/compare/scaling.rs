//! Generated sources at one and ten times the size: time and memory should grow no faster than the source.

use std::fs::File;
use std::io::{self, BufWriter, Write};
use std::path::PathBuf;

use crate::contender::Contender;
use crate::measure::Cost;
use crate::table::{MISSING, Table, figure};
use crate::{Result, Setup};

/// A source made of sections that grow, and a tail.
struct Shape {
    name: &'static str,
    count: u64,
    sections: &'static [Section],
    tail: &'static str,
    /// Flags for a shape that has no peer, because gcc 12 lacks what it measures.
    ccomp_only: Option<&'static [&'static str]>,
}

/// A head, and then one piece repeated.
struct Section {
    head: &'static str,
    piece: fn(u64) -> String,
}

const SHAPES: &[Shape] = &[
    Shape {
        name: "functions",
        count: 2_000,
        sections: &[Section {
            head: "int g(int);\n",
            piece: |i| format!("int f{i}(int x) {{ int s = {i}; while (x-- > 0) s += g(s ^ x); return s; }}\n"),
        }],
        tail: "",
        ccomp_only: None,
    },
    Shape {
        name: "huge-function",
        count: 2_000,
        sections: &[Section {
            head: "int g(int);\nint f(int x, int *p) {\n",
            piece: |i| format!("int v{i} = p[{}] + x; if (v{i} > {i}) x = g(v{i}); else p[x & 7] = v{i};\n", i % 64),
        }],
        tail: "return x; }\n",
        ccomp_only: None,
    },
    Shape {
        name: "switch",
        count: 10_000,
        sections: &[Section {
            head: "int f(int x, int y) { switch (x) {\n",
            piece: |i| format!("case {}: y = y * {} + 1; break;\n", i + i / 3, i % 97),
        }],
        tail: "} return y; }\n",
        ccomp_only: None,
    },
    Shape {
        name: "else-if",
        count: 5_000,
        sections: &[Section {
            head: "int f(int x, int y) {\n",
            piece: |i| format!("if (x < {}) y ^= {i}; else\n", 3 * i),
        }],
        tail: "y = 0; return y; }\n",
        ccomp_only: None,
    },
    Shape {
        name: "sum",
        count: 5_000,
        sections: &[Section { head: "unsigned f(unsigned *a) { return\n", piece: |i| format!("a[{i}] +\n") }],
        tail: "1; }\n",
        ccomp_only: None,
    },
    Shape {
        name: "initialiser",
        count: 100_000,
        sections: &[Section { head: "int table[] = {\n", piece: |i| format!("{},\n", i * i % 100_003) }],
        tail: "};\n",
        ccomp_only: None,
    },
    // Each piece adds a mebibyte, and none should cost anything.
    Shape {
        name: "zeroed-array",
        count: 103,
        sections: &[Section { head: "static char big[0", piece: |_| " + (1 << 20)".to_owned() }],
        tail: "];\nchar *f(void) { return big; }\n",
        ccomp_only: None,
    },
    // The source embeds itself, and each piece adds 64 bytes to it.
    Shape {
        name: "embed",
        count: 25_000,
        sections: &[Section { head: "/*\n", piece: |i| format!("{i:63}\n") }],
        tail: "*/\nconst unsigned char data[] = {\n#embed __FILE_NAME__\n};\n",
        ccomp_only: Some(&[]),
    },
    Shape {
        name: "diagnostic-pragmas",
        count: 4_000,
        sections: &[Section {
            head: "#pragma GCC diagnostic warning \"-Wunused-variable\"\n",
            piece: |i| {
                format!(
                    "#pragma GCC diagnostic push\n#pragma GCC diagnostic ignored \"-Wunused-variable\"\n\
                     int f{i}(void) {{ int x; return 0; }}\n#pragma GCC diagnostic pop\n"
                )
            },
        }],
        tail: "",
        ccomp_only: None,
    },
    Shape {
        name: "checked-arrays",
        count: 1_500,
        sections: &[Section {
            head: "void u(void *);\nvoid f(int n) {\n",
            piece: |i| format!("{{ char b[n + {i}]; u(b); }}\n"),
        }],
        tail: "}\n",
        ccomp_only: Some(&["--checked"]),
    },
    Shape {
        name: "cleanups",
        count: 200,
        sections: &[Section {
            head: "void release(int *);\nint take(int);\nint f(void) {\n",
            piece: |i| format!("__attribute__((cleanup(release))) int v{i} = take({i}); if (v{i} < 0) return {i};\n"),
        }],
        tail: "return 0; }\n",
        ccomp_only: None,
    },
    Shape {
        name: "arguments",
        count: 500,
        sections: &[
            Section { head: "int g(int a", piece: |i| format!(",\nint a{i}") },
            Section { head: ") { return a", piece: |i| format!("\n+ a{i}") },
            Section { head: "; }\nint f(int x) { return g(x", piece: |i| format!(",\nx + {i}") },
        ],
        tail: "); }\n",
        ccomp_only: None,
    },
    Shape {
        name: "state-machine",
        count: 300,
        sections: &[
            Section {
                head: "int u(int);\nint f(int state) {\nint v0 = 0;\n",
                piece: |i| format!("int v{} = 0;\n", i + 1),
            },
            Section {
                head: "for (;;) switch (u(state)) {\n",
                piece: |i| format!("case {i}: v{i} = u(v{}); break;\n", i + 1),
            },
        ],
        tail: "default: return v0; } }\n",
        ccomp_only: None,
    },
];

impl Shape {
    /// Streams the text out, because a child's peak memory starts from that of this process.
    fn write(&self, count: u64, setup: &Setup) -> io::Result<PathBuf> {
        let path = setup.folder.join(format!("{}-{count}.c", self.name));
        let mut file = BufWriter::new(File::create(&path)?);
        for section in self.sections {
            file.write_all(section.head.as_bytes())?;
            (0..count).try_for_each(|index| file.write_all((section.piece)(index).as_bytes()))?;
        }
        file.write_all(self.tail.as_bytes())?;
        file.flush().map(|()| path)
    }
}

pub fn run(setup: &Setup) -> Result<String> {
    // One peer gives the scale. The optimising ones take minutes on these shapes.
    let is_ccomp = |contender: &Contender| contender.name.starts_with("ccomp");
    let contenders = Vec::from_iter(setup.contenders.iter().filter(|each| is_ccomp(each) || each.name == "gcc -O0"));
    let header = Vec::from_iter(["shape", "size"].into_iter().chain(contenders.iter().map(|each| each.name.as_str())));
    let (mut times, mut memories, mut failures) = (Table::new(1, &header), Table::new(1, &header), String::new());
    for shape in SHAPES.iter().filter(|shape| setup.wants(shape.name)) {
        let (small, large) = (shape.write(shape.count, setup)?, shape.write(10 * shape.count, setup)?);
        let mut measure = |contender: &Contender| {
            eprintln!("{} with {}", shape.name, contender.name);
            let compile = |source: &PathBuf| {
                let mut command = contender.command();
                command.args(shape.ccomp_only.unwrap_or_default());
                command.arg("-c").arg(source).arg("-o").arg(setup.folder.join("scaling.o"));
                setup.stopwatch.best(&mut [command])
            };
            let costs = compile(&small).and_then(|small| Ok((small, compile(&large)?)));
            costs.map_err(|cause| failures += &format!("- {} with {}: {cause}\n\n", shape.name, contender.name)).ok()
        };
        let applies = |contender| shape.ccomp_only.is_none() || is_ccomp(contender);
        let costs = Vec::from_iter(contenders.iter().map(|each| applies(each).then(|| measure(each)).flatten()));
        let row = |metric: fn(&Cost) -> f64| {
            let cell = move |costs: &Option<(Cost, Cost)>| match costs {
                Some((small, large)) => {
                    format!("{} ({}x)", figure(metric(large)), figure(metric(large) / metric(small)))
                }
                None => MISSING.to_owned(),
            };
            [shape.name.to_owned(), (10 * shape.count).to_string()].into_iter().chain(costs.iter().map(cell))
        };
        times.add(row(|cost| cost.cpu));
        memories.add(row(|cost| cost.memory));
    }
    Ok(times.section("Scaling: CPU s, and growth from a tenth of the size")
        + &memories.section("Scaling: peak MB")
        + &failures)
}
