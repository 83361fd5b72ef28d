//! Random C types, and random values for them.

use std::rc::Rc;

use fastrand::Rng;

#[derive(Clone)]
pub enum Type {
    Scalar(&'static str, Class),
    Record(Rc<Record>),
}

#[derive(Clone, Copy, PartialEq)]
pub enum Class {
    Signed(u32),
    Unsigned(u32),
    Pointer,
    Real,
    Complex,
}

pub struct Record {
    pub definition: String,
    name: String,
    /// The paths of the scalars that can hold a value at once: of a union, those of one member.
    leaves: Vec<(String, Class)>,
}

const INTEGERS: [(&str, Class); 11] = [
    ("_Bool", Class::Unsigned(1)),
    ("signed char", Class::Signed(8)),
    ("unsigned char", Class::Unsigned(8)),
    ("short", Class::Signed(16)),
    ("unsigned short", Class::Unsigned(16)),
    ("int", Class::Signed(32)),
    ("unsigned", Class::Unsigned(32)),
    ("long", Class::Signed(64)),
    ("unsigned long", Class::Unsigned(64)),
    ("__int128", Class::Signed(128)),
    ("unsigned __int128", Class::Unsigned(128)),
];
const COMMON_FLOATS: [(&str, Class); 2] = [("float", Class::Real), ("double", Class::Real)];
const RARE: [(&str, Class); 7] = [
    ("void *", Class::Pointer),
    ("long double", Class::Real),
    ("long double", Class::Real),
    ("_Float128", Class::Real),
    ("float _Complex", Class::Complex),
    ("double _Complex", Class::Complex),
    ("long double _Complex", Class::Complex),
];

fn pick<T: Clone>(rng: &mut Rng, choices: &[T]) -> T {
    choices[rng.usize(..choices.len())].clone()
}

impl Type {
    /// A scalar, or one of `records` `percent` times in a hundred.
    pub fn random(rng: &mut Rng, records: &[Rc<Record>], percent: u8) -> Type {
        if !records.is_empty() && rng.u8(..100) < percent {
            return Type::Record(pick(rng, records));
        }
        let family: &[_] = pick(rng, &[&INTEGERS[..], &INTEGERS[..9], &COMMON_FLOATS, &COMMON_FLOATS, &RARE]);
        let (name, class) = pick(rng, family);
        Type::Scalar(name, class)
    }

    pub fn name(&self) -> &str {
        match self {
            Type::Scalar(name, _) => name,
            Type::Record(record) => &record.name,
        }
    }

    /// The type that `va_arg` must name.
    pub fn promoted_name(&self) -> &str {
        match self {
            Type::Scalar(_, Class::Signed(..32) | Class::Unsigned(..32)) => "int",
            Type::Scalar("float", _) => "double",
            _ => self.name(),
        }
    }

    fn leaves(&self, path: &str) -> Vec<(String, Class)> {
        match self {
            Type::Scalar(_, class) => vec![(path.to_owned(), *class)],
            Type::Record(record) => {
                record.leaves.iter().map(|(leaf, class)| (format!("{path}{leaf}"), *class)).collect()
            }
        }
    }

    /// A random value for `variable`: the statements that store it, and those that check it.
    pub fn value(&self, rng: &mut Rng, variable: &str) -> (String, String) {
        let statements = |(leaf, class): (String, Class)| {
            let value = class.literal(rng);
            (format!("    {leaf} = {value};\n"), format!("    CHECK({leaf} == {value});\n"))
        };
        self.leaves(variable).into_iter().map(statements).unzip()
    }
}

impl Class {
    /// A value that every type of the class holds exactly.
    fn literal(self, rng: &mut Rng) -> String {
        let wide = |bits: u128| format!("((unsigned __int128){:#x} << 64 | {:#x})", bits >> 64, bits as u64);
        match self {
            Class::Signed(bits @ ..=64) => format!("{}L", (rng.i64(..) >> (64 - bits)).max(-i64::MAX)),
            Class::Unsigned(bits @ ..=64) => format!("{}UL", rng.u64(..) >> (64 - bits)),
            Class::Signed(bits) => format!("(__int128){}", wide((rng.i128(..) >> (128 - bits)) as u128)),
            Class::Unsigned(bits) => wide(rng.u128(..) >> (128 - bits)),
            Class::Pointer => format!("(void *){:#x}UL", rng.u64(..)),
            Class::Real => format!("{}.25", rng.i16(..)),
            Class::Complex => format!("__builtin_complex({}.5, {}.75)", rng.i16(..), rng.i16(..)),
        }
    }
}

/// The members of records on which the ABIs are silent, and the path of the one scalar in each that is checked.
const ODDITIES: [(&str, Option<&str>); 10] = [
    ("float f; int z[0];", Some(".f")),
    ("float f; float z[0]; float g;", Some(".g")),
    ("double f; int z[0];", Some(".f")),
    ("float f; int z[];", Some(".f")),
    ("float f; struct { char z[0]; } inner; double d;", Some(".d")),
    ("float f; struct { int a[5]; } z[0];", Some(".f")),
    ("float f; double z[0] __attribute__((packed));", Some(".f")),
    ("double z[0]; float v __attribute__((vector_size(8)));", Some(".v[1]")),
    ("int : 8;", None),
    ("long : 64; long : 64; long : 64;", None),
];

impl Record {
    pub fn oddities() -> Vec<Rc<Record>> {
        let record = |(index, (members, leaf)): (usize, (&str, Option<&str>))| {
            let name = format!("struct odd{index}");
            let leaves = leaf.map(|leaf| (leaf.to_owned(), Class::Real)).into_iter().collect();
            Rc::new(Record { definition: format!("{name} {{ {members} }};\n"), name, leaves })
        };
        ODDITIES.into_iter().enumerate().map(record).collect()
    }

    pub fn is_padding(&self) -> bool {
        self.leaves.is_empty()
    }

    /// Mostly small, since only records of up to 16 bytes travel in registers.
    pub fn random(rng: &mut Rng, earlier: &[Rc<Record>]) -> Record {
        let is_union = rng.u8(..5) == 0;
        let name = format!("{} r{}", if is_union { "union" } else { "struct" }, earlier.len());
        let nestable: Vec<_> = earlier.iter().filter(|record| record.leaves.len() <= 4).cloned().collect();
        let mut body = String::new();
        let mut members = Vec::new();
        for index in 0..pick(rng, &[1, 1, 2, 2, 2, 3, 3, 4, 7]) {
            if rng.u8(..12) == 0 {
                let (base, width) = (pick(rng, &["char", "short", "int", "long"]), pick(rng, &[0, 0, 3, 7]));
                body += &format!("    {base} : {width};\n");
            }
            let (declaration, leaves) = member(rng, &format!("m{index}"), &nestable);
            body += &format!("    {declaration}{};\n", attribute(rng, 4));
            members.push(leaves);
        }
        let mut definition = format!("{name} {{\n{body}}}{};\n", attribute(rng, 20));
        if rng.u8(..16) == 0 {
            definition = format!("#pragma pack(push, {})\n{definition}#pragma pack(pop)\n", 1 << rng.u8(..4));
        }
        Record { definition, name, leaves: if is_union { pick(rng, &members) } else { members.concat() } }
    }
}

fn member(rng: &mut Rng, name: &str, records: &[Rc<Record>]) -> (String, Vec<(String, Class)>) {
    let ty = Type::random(rng, records, 15);
    let bit_field = |width, class| (format!("{} {name} : {width}", ty.name()), vec![(format!(".{name}"), class)]);
    match (&ty, rng.u8(..8)) {
        (&Type::Scalar(_, Class::Signed(bits)), ..3) => {
            let width = rng.u32(1..=bits);
            bit_field(width, Class::Signed(width))
        }
        (&Type::Scalar(_, Class::Unsigned(bits)), ..3) => {
            let width = rng.u32(1..=bits);
            bit_field(width, Class::Unsigned(width))
        }
        (_, 3) => {
            let length = rng.usize(1..=3);
            let leaves = (0..length).flat_map(|index| ty.leaves(&format!(".{name}[{index}]"))).collect();
            (format!("{} {name}[{length}]", ty.name()), leaves)
        }
        _ => (format!("{} {name}", ty.name()), ty.leaves(&format!(".{name}"))),
    }
}

fn attribute(rng: &mut Rng, percent: u8) -> String {
    if rng.u8(..100) >= percent {
        String::new()
    } else if rng.u8(..3) == 0 {
        format!(" __attribute__((aligned({})))", 2 << rng.u8(..5))
    } else {
        " __attribute__((packed))".to_owned()
    }
}
