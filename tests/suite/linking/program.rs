//! Makes the sources of a random link. Every unit that is linked prints, from a constructor, which definition of each
//! name it sees, so the output shows the linker's choices and the order of its work.

use fastrand::Rng;

/// How many names of each kind the units share.
const NAMES: usize = 3;

/// The ways to leave the rule for linking in process.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Feature {
    Archives,
    SharedLibraries,
    ReferenceObjects,
    CommonSymbols,
    NamedSection,
    LargeAlignment,
    WeakImport,
    LastPriority,
    ClashWithCLibrary,
    LinkerName,
    Options,
}

const FEATURES: [Feature; 11] = {
    use Feature::*;
    [
        Archives,
        SharedLibraries,
        ReferenceObjects,
        CommonSymbols,
        NamedSection,
        LargeAlignment,
        WeakImport,
        LastPriority,
        ClashWithCLibrary,
        LinkerName,
        Options,
    ]
};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Package {
    Objects,
    Archive,
    SharedLibrary,
}

#[derive(Default)]
pub struct Unit {
    pub source: String,
    pub flags: Vec<&'static str>,
    /// Whether gcc compiles it.
    pub is_by_reference: bool,
    /// The statements of its constructor.
    body: String,
}

pub struct Program {
    pub units: Vec<Unit>,
    /// In link order, each with the indices of its units.
    pub packages: Vec<(Package, Vec<usize>)>,
    pub flags: Vec<&'static str>,
    pub libraries: Vec<&'static str>,
    pub is_on_builtin_runtime: bool,
    /// Whether it keeps to the rule.
    pub is_plain: bool,
}

impl Program {
    pub fn generate(seed: u64) -> Self {
        let mut rng = Rng::with_seed(seed);
        let features = match seed % 3 {
            0 => Vec::new(),
            1 => vec![FEATURES[(seed / 3) as usize % FEATURES.len()]],
            _ => FEATURES
                .into_iter()
                .filter(|&feature| rng.u8(..4) <= u8::from(feature == Feature::Archives) * 2)
                .collect(),
        };
        let needs_host = [Feature::SharedLibraries, Feature::Options].iter().any(|feature| features.contains(feature));
        let program = Self {
            units: Vec::new(),
            packages: Vec::new(),
            flags: Vec::new(),
            libraries: Vec::new(),
            is_on_builtin_runtime: !needs_host && rng.u8(..5) == 0,
            is_plain: features.is_empty(),
        };
        Generator { rng, features, program, homes: Vec::new() }.finish()
    }
}

struct Generator {
    rng: Rng,
    features: Vec<Feature>,
    program: Program,
    /// The kind of package that each unit is in.
    homes: Vec<Package>,
}

impl Generator {
    fn one_in(&mut self, count: u8) -> bool {
        self.rng.u8(..count) == 0
    }

    fn has(&self, feature: Feature) -> bool {
        self.features.contains(&feature)
    }

    fn pick<T: Copy>(&mut self, choices: &[T]) -> T {
        choices[self.rng.usize(..choices.len())]
    }

    fn declare(&mut self, unit: usize, text: &str) {
        self.program.units[unit].source += &format!("{text}\n");
    }

    fn print(&mut self, unit: usize, label: &str, value: &str) {
        self.program.units[unit].body += &format!("    printf(\" {label}=%d\", (int)({value}));\n");
    }

    fn finish(mut self) -> Program {
        self.choose_options();
        self.choose_packages();
        for index in 0..NAMES {
            self.share_name(&format!("f{index}"), "int", "(void)");
            self.share_name(&format!("v{index}"), "int", "");
            let thread_local = self.pick(&["_Thread_local char", "_Thread_local int", "_Thread_local long double"]);
            self.share_name(&format!("t{index}"), thread_local, "");
        }
        for unit in 0..self.homes.len() {
            self.add_own_objects(unit);
            self.use_runtime(unit);
            self.add_constructors(unit);
        }
        self.add_main();
        self.program
    }

    fn choose_options(&mut self) {
        if self.has(Feature::Options) {
            let all = ["-no-pie", "-rdynamic", "-Wl,--gc-sections", "-Wl,-z,now", "-static", "-static-pie"];
            let option = self.pick(if self.has(Feature::SharedLibraries) { &all[..4] } else { &all });
            self.program.flags.push(option);
        }
        if !self.program.is_on_builtin_runtime {
            let option = self.pick(&["-s", "-pthread", "-pie", "-pipe"]);
            self.program.flags.insert(0, if self.has(Feature::Options) { "-pthread" } else { option });
            self.program.libraries = vec!["-lm", "-latomic", "-lc", "-ldl", "-lrt", "-lpthread"];
            self.program.libraries.truncate(self.rng.usize(2..=6));
        }
    }

    fn choose_packages(&mut self) {
        let mut kinds = vec![Package::Objects];
        for (feature, package) in
            [(Feature::Archives, Package::Archive), (Feature::SharedLibraries, Package::SharedLibrary)]
        {
            kinds.extend([package; 2].into_iter().filter(|_| self.has(feature)));
        }
        for index in 0..self.rng.usize(2..=4) {
            let package = if index == 0 { Package::Objects } else { self.pick(&kinds) };
            let units = (0..self.rng.usize(1..=2)).map(|_| self.add_unit(package)).collect();
            self.program.packages.push((package, units));
        }
        if self.one_in(3) {
            self.rng.shuffle(&mut self.program.packages);
        }
    }

    fn add_unit(&mut self, package: Package) -> usize {
        let is_by_reference = self.has(Feature::ReferenceObjects) && self.one_in(2);
        let mut flags = vec![self.pick(&["-O0", "-O2"])];
        flags.extend(["-ffunction-sections", "-fdata-sections", "-g"].into_iter().filter(|_| self.one_in(5)));
        if package == Package::SharedLibrary || self.one_in(4) {
            flags.push("-fPIC");
        } else if is_by_reference && self.program.flags.contains(&"-no-pie") {
            flags.push("-fno-pic");
        }
        flags.extend(self.has(Feature::CommonSymbols).then_some("-fcommon"));
        let source = "int printf(const char *, ...);\n".to_owned();
        self.program.units.push(Unit { source, flags, is_by_reference, ..Unit::default() });
        self.homes.push(package);
        self.homes.len() - 1
    }

    /// Debug information for a thread-local variable is outside the rule.
    fn may_have_thread_locals(&self, unit: usize) -> bool {
        !self.program.is_plain || !self.program.units[unit].flags.contains(&"-g")
    }

    /// Gives the name one definition, some rivals and some users. Now and then that makes a link that must fail.
    fn share_name(&mut self, name: &str, kind: &str, parameters: &str) {
        let is_thread_local = kind.starts_with("_Thread_local");
        let units =
            Vec::from_iter((0..self.homes.len()).filter(|&unit| !is_thread_local || self.may_have_thread_locals(unit)));
        let Some(owner) = self.rng.choice(units.iter().copied()) else { return };
        let declaration = format!("{kind} {name}{parameters}");
        for unit in units {
            let is_in_library = self.homes[unit] != Package::Objects;
            let value = match parameters {
                "" if is_thread_local && self.one_in(2) => " = 0;".to_owned(),
                "" => format!(" = {};", unit + 1),
                _ => format!(" {{ return {}; }}", unit + 1),
            };
            if (unit == owner) != self.one_in(250) || is_in_library && self.one_in(8) {
                self.declare(unit, &format!("{declaration}{value}"));
            } else if self.one_in(6) {
                self.declare(unit, &format!("__attribute__((weak)) {declaration}{value}"));
            } else if self.has(Feature::CommonSymbols) && name.starts_with('v') && self.one_in(3) {
                self.declare(unit, &format!("{declaration};"));
            } else if self.one_in(2) {
                self.declare(unit, &format!("extern {declaration};"));
            } else {
                continue;
            }
            if is_thread_local {
                self.print(unit, name, &format!("{name}++"));
            } else {
                // An address in data must be the one that code computes.
                self.declare(unit, &format!("static __typeof__({name}) *volatile to_{name} = &{name};"));
                self.print(unit, name, &if parameters.is_empty() { format!("{name}++") } else { format!("{name}()") });
                self.print(unit, "same", &format!("to_{name} == &{name}"));
            }
        }
    }

    fn add_own_objects(&mut self, unit: usize) {
        let is_large = self.has(Feature::LargeAlignment) && self.one_in(2);
        for (index, storage) in ["", "const", "_Thread_local", "_Thread_local"].into_iter().enumerate() {
            let greatest = match (storage == "_Thread_local", is_large) {
                (true, _) if !self.may_have_thread_locals(unit) => continue,
                (true, false) => 4,
                (true, true) | (false, false) => 12,
                (false, true) => 17,
            };
            let (alignment, length) = (1 << self.rng.u32(..=greatest), self.rng.u32(1..40));
            let value = self.pick(&[0, 7]);
            self.declare(
                unit,
                &format!("static _Alignas({alignment}) {storage} char own{index}[{length}] = {{{value}}};"),
            );
            let address = format!("({{ const char *volatile p = own{index}; p; }})");
            self.print(unit, "own", &format!("(unsigned long){address} % {alignment} * 100 + *{address}"));
        }
        if self.has(Feature::NamedSection) && self.homes[unit] != Package::SharedLibrary {
            let alignment = self.pick(&[4, 8, 16]);
            let attributes = format!("__attribute__((used, section(\"set\"), aligned({alignment})))");
            self.declare(unit, &format!("{attributes} static int entry[4] = {{{}}};", unit + 1));
        }
    }

    fn use_runtime(&mut self, unit: usize) {
        if self.one_in(3) {
            self.declare(unit, "static volatile __int128 wide = 1000;");
            self.print(unit, "quotient", "wide / (wide - 993)");
        }
        if self.one_in(3) {
            self.declare(unit, "int atexit(void (*)(void));\nint puts(const char *);");
            self.declare(unit, &format!("static void bye(void) {{ puts(\"bye {unit}\"); }}"));
            self.declare(unit, "static int (*volatile to_puts)(const char *) = puts;");
            self.print(unit, "puts", "to_puts == puts");
            // The two runtimes order exit handlers and destructors alike only for handlers that `main` registers.
            if !self.program.is_on_builtin_runtime {
                self.print(unit, "atexit", "atexit(bye)");
            }
        }
        if self.program.is_on_builtin_runtime {
            return;
        }
        if self.one_in(3) {
            self.declare(unit, "double cbrt(double);\nextern int optind;\nstatic volatile double cube = 27.5;");
            self.print(unit, "root", "cbrt(cube) + optind++");
        }
        if self.one_in(5) {
            self.declare(unit, "struct three { long a, b, c; };\nstatic _Atomic struct three large;");
            self.print(unit, "atomic", "({ struct three copy = large; copy.b; })");
        }
        if self.has(Feature::WeakImport) && self.one_in(2) {
            self.declare(unit, "__attribute__((weak)) int nowhere(void), lround(double);");
            self.print(unit, "weak", "!nowhere + 2 * !lround");
        }
    }

    fn add_constructors(&mut self, unit: usize) {
        let mut priorities = vec!["", "", "(101)", "(200)", "(65534)"];
        priorities.extend(["(65535)"; 3].into_iter().filter(|_| self.has(Feature::LastPriority)));
        let (first, last) = (self.pick(&priorities), self.pick(&priorities));
        let body = std::mem::take(&mut self.program.units[unit].body);
        let start = format!("static void start(void) {{\n    printf(\"\\n{unit}:\");\n{body}}}");
        let stop = format!("static void stop(void) {{ printf(\" ~{unit}\"); }}");
        self.declare(
            unit,
            &format!("__attribute__((constructor{first})) {start}\n__attribute__((destructor{last})) {stop}"),
        );
    }

    fn add_main(&mut self) {
        if self.has(Feature::NamedSection) {
            self.declare(0, "extern int __start_set[], __stop_set[];");
            self.print(
                0,
                "set",
                "({ int n = 0; for (int *p = __start_set; p < __stop_set; p++) n = *p ? n * 9 + *p : n; n; })",
            );
        }
        if self.has(Feature::LinkerName) {
            self.declare(0, "extern char etext[], edata[];\nstatic char *volatile edges[] = {etext, edata};");
            self.print(0, "edges", "edges[0] < edges[1]");
        } else if self.one_in(3) {
            self.declare(0, "int end = 5, etext;");
            self.print(0, "end", "end + etext");
        }
        if !self.program.is_on_builtin_runtime {
            // The C library must see the program's own definitions of its names, but only those of the right kind.
            self.declare(0, "extern int optind;\nchar *optarg;\nint getopt(int, char **, const char *);");
            self.print(
                0,
                "optarg",
                "optind = 1, getopt(2, (char *[]){\"\", \"-ab\", 0}, \"a:\"), optarg ? *optarg : 0",
            );
            if self.has(Feature::ClashWithCLibrary) {
                self.declare(0, "int free = 3;\nvoid *fopen(const char *, const char *);\nint fclose(void *);");
                self.print(0, "free", "free + fclose(fopen(\".\", \"r\"))");
            }
        }
        let body = std::mem::take(&mut self.program.units[0].body);
        self.declare(0, &format!("int main(void) {{\n{body}    return 3;\n}}"));
    }
}
