//! The C library as the compiler knows it: prototypes, headers and what each function does.

use crate::sema::program::{ComplexPart, LibraryFunction};

/// The types that the prototypes use.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum C {
    Void,
    Bool,
    Int,
    Unsigned,
    Long,
    LongLong,
    Size,
    UnsignedLongLong,
    Unsigned128,
    Float,
    Double,
    LongDouble,
    /// `void *`, which also stands for `FILE *`.
    Pointer,
    ConstPointer,
    Text,
    ConstText,
    TextPointer,
    IntPointer,
    LongPointer,
    VaList,
    ExitHandler,
    Comparator,
    /// The type that the name's suffix selects.
    Real,
    RealPointer,
    Complex,
    Ellipsis,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Meaning {
    Opaque,
    NoReturn,
    /// Code generation may use instructions instead.
    Replaceable(LibraryFunction),
    Alloca,
    IntegerAbs,
    FloatAbs,
    CopySign,
    StringLength,
    StringOrder,
    Part(ComplexPart),
    Conjugate,
    /// A `_chk` function, whose last argument is the size of the destination.
    Checked,
}

/// Functions with one prototype.
pub struct Family {
    pub names: &'static [&'static str],
    pub result: C,
    pub parameters: &'static [C],
    pub meaning: Meaning,
}

pub struct Header {
    pub name: &'static str,
    pub kind: HeaderKind,
    pub families: &'static [Family],
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum HeaderKind {
    /// The builtin runtime has these too, and they can be called without a declaration.
    Runtime,
    Hosted,
    /// Each name also comes with the suffixes of the other floating types.
    Suffixed,
}

macro_rules! header {
    ($name:literal, $kind:ident; $($result:ident $($function:ident)|+ ($($parameter:ident),*) $(=> $meaning:expr)?;)*) => {
        Header {
            name: $name,
            kind: HeaderKind::$kind,
            families: &[$(Family {
                names: &[$(stringify!($function)),+],
                result: C::$result,
                parameters: &[$(C::$parameter),*],
                meaning: header!(@meaning $($meaning)?),
            }),*],
        }
    };
    (@meaning) => { Meaning::Opaque };
    (@meaning $meaning:expr) => { $meaning };
}

use LibraryFunction::*;
use Meaning::*;

pub const HEADERS: &[Header] = &[
    header! { "stdio.h", Runtime;
        Int printf | scanf(ConstText, Ellipsis);
        Int fprintf | fscanf(Pointer, ConstText, Ellipsis);
        Int sprintf(Text, ConstText, Ellipsis);
        Int snprintf(Text, Size, ConstText, Ellipsis);
        Int sscanf(ConstText, ConstText, Ellipsis);
        Int vprintf | vscanf(ConstText, VaList);
        Int vfprintf | vfscanf(Pointer, ConstText, VaList);
        Int vsprintf(Text, ConstText, VaList);
        Int vsscanf(ConstText, ConstText, VaList);
        Int vsnprintf(Text, Size, ConstText, VaList);
        Int puts(ConstText);
        Int putchar(Int);
        Int getchar();
        Int fputs(ConstText, Pointer);
        Int fputc | putc | ungetc(Int, Pointer);
        Int fgetc | getc | fclose | fflush | feof | ferror(Pointer);
        Text fgets(Text, Int, Pointer);
        Size fwrite(ConstPointer, Size, Size, Pointer);
        Size fread(Pointer, Size, Size, Pointer);
        Pointer fopen(ConstText, ConstText);
        Int fseek(Pointer, Long, Int);
        Long ftell(Pointer);
        Void rewind | clearerr(Pointer);
        Void setbuf(Pointer, Text);
        Int setvbuf(Pointer, Text, Int, Size);
        Int remove(ConstText);
        Int rename(ConstText, ConstText);
        Void perror(ConstText);
    },
    header! { "stdlib.h", Runtime;
        Void abort() => NoReturn;
        Void exit | _Exit(Int) => NoReturn;
        Int atexit(ExitHandler);
        Pointer malloc(Size);
        Pointer calloc | aligned_alloc(Size, Size);
        Pointer realloc(Pointer, Size);
        Void free(Pointer);
        Int atoi(ConstText);
        Long atol(ConstText);
        LongLong atoll(ConstText);
        Long strtol(ConstText, TextPointer, Int);
        LongLong strtoll(ConstText, TextPointer, Int);
        Size strtoul(ConstText, TextPointer, Int);
        UnsignedLongLong strtoull(ConstText, TextPointer, Int);
        Double atof(ConstText);
        Double strtod(ConstText, TextPointer);
        Float strtof(ConstText, TextPointer);
        LongDouble strtold(ConstText, TextPointer);
        Int rand();
        Void srand(Unsigned);
        Void qsort(Pointer, Size, Size, Comparator);
        Pointer bsearch(ConstPointer, ConstPointer, Size, Size, Comparator);
        Text getenv(ConstText);
        Int abs(Int) => IntegerAbs;
        Long labs(Long) => IntegerAbs;
        LongLong llabs(LongLong) => IntegerAbs;
    },
    header! { "string.h", Runtime;
        Pointer memcpy(Pointer, ConstPointer, Size) => Replaceable(Memcpy);
        Pointer memmove(Pointer, ConstPointer, Size) => Replaceable(Memmove);
        Pointer memset(Pointer, Int, Size) => Replaceable(Memset);
        Int memcmp(ConstPointer, ConstPointer, Size) => Replaceable(Memcmp);
        Pointer memchr(ConstPointer, Int, Size);
        Size strlen(ConstText) => StringLength;
        Int strcmp(ConstText, ConstText) => StringOrder;
        Int strncmp(ConstText, ConstText, Size);
        Text strcpy(Text, ConstText) => Replaceable(Strcpy);
        Text strcat(Text, ConstText) => Replaceable(Strcat);
        Text strtok(Text, ConstText);
        Text strncpy | strncat(Text, ConstText, Size);
        Text strchr | strrchr(ConstText, Int);
        Text strstr | strpbrk(ConstText, ConstText);
        Size strspn | strcspn(ConstText, ConstText);
        Text strdup(ConstText);
        Text strndup(ConstText, Size);
        Size strnlen(ConstText, Size);
        Text strerror(Int);
    },
    header! { "ctype.h", Runtime;
        Int isalnum | isalpha | isblank | iscntrl | isdigit | isgraph | islower | isprint | ispunct | isspace(Int);
        Int isupper | isxdigit | tolower | toupper(Int);
    },
    header! { "inttypes.h", Runtime;
        Long imaxabs(Long) => IntegerAbs;
        Long strtoimax(ConstText, TextPointer, Int);
        Size strtoumax(ConstText, TextPointer, Int);
    },
    header! { "time.h", Runtime;
        Long time(LongPointer);
        Long clock();
        Double difftime(Long, Long);
    },
    header! { "stdio.h", Hosted;
        Int __printf_chk(Int, ConstText, Ellipsis);
        Int __vprintf_chk(Int, ConstText, VaList);
        Int __fprintf_chk(Pointer, Int, ConstText, Ellipsis);
        Int __vfprintf_chk(Pointer, Int, ConstText, VaList);
        Int __sprintf_chk(Text, Int, Size, ConstText, Ellipsis);
        Int __vsprintf_chk(Text, Int, Size, ConstText, VaList);
        Int __snprintf_chk(Text, Size, Int, Size, ConstText, Ellipsis);
        Int __vsnprintf_chk(Text, Size, Int, Size, ConstText, VaList);
    },
    header! { "stdlib.h", Hosted; Int system(ConstText); },
    header! { "string.h", Hosted;
        Pointer mempcpy(Pointer, ConstPointer, Size);
        Text stpcpy(Text, ConstText);
        Text stpncpy(Text, ConstText, Size);
        Pointer __memcpy_chk | __memmove_chk | __mempcpy_chk(Pointer, ConstPointer, Size, Size) => Checked;
        Pointer __memset_chk(Pointer, Int, Size, Size) => Checked;
        Text __strcpy_chk | __stpcpy_chk | __strcat_chk(Text, ConstText, Size) => Checked;
        Text __strncpy_chk | __stpncpy_chk | __strncat_chk(Text, ConstText, Size, Size) => Checked;
    },
    header! { "strings.h", Hosted;
        Int strcasecmp(ConstText, ConstText);
        Int strncasecmp(ConstText, ConstText, Size);
        Int bcmp(ConstPointer, ConstPointer, Size);
        Void bcopy(ConstPointer, Pointer, Size);
        Void bzero(Pointer, Size);
        Text index | rindex(ConstText, Int);
    },
    header! { "alloca.h", Hosted; Pointer alloca(Size) => Alloca; },
    header! { "unistd.h", Hosted; Void _exit(Int) => NoReturn; },
    header! { "stdatomic.h", Hosted;
        Void __atomic_load | __atomic_store(Size, Pointer, Pointer, Int);
        Void __atomic_exchange(Size, Pointer, Pointer, Pointer, Int);
        Bool __atomic_compare_exchange(Size, Pointer, Pointer, Pointer, Int, Int);
        Bool __atomic_is_lock_free(Size, Pointer);
        Unsigned128 __atomic_fetch_add_16 | __atomic_fetch_sub_16 | __atomic_fetch_and_16(Pointer, Unsigned128, Int);
        Unsigned128 __atomic_fetch_or_16 | __atomic_fetch_xor_16 | __atomic_fetch_nand_16(Pointer, Unsigned128, Int);
    },
    header! { "math.h", Suffixed;
        Real fabs(Real) => FloatAbs;
        Real copysign(Real, Real) => CopySign;
        Real sqrt(Real) => Replaceable(Sqrt);
        Real floor(Real) => Replaceable(Floor);
        Real ceil(Real) => Replaceable(Ceil);
        Real trunc(Real) => Replaceable(Trunc);
        Real sin | cos | tan | asin | acos | atan | sinh | cosh | tanh | asinh | acosh | atanh(Real);
        Real exp | exp2 | exp10 | expm1 | log | log2 | log10 | log1p | logb | cbrt | erf | erfc | lgamma | tgamma(Real);
        Real round | rint | nearbyint(Real);
        Real pow(Real, Real) => Replaceable(Pow);
        Real atan2 | hypot | fmod | remainder | fmin | fmax | fdim | nextafter(Real, Real);
        Real fma(Real, Real, Real);
        Real ldexp | scalbn(Real, Int);
        Real scalbln(Real, Long);
        Real frexp(Real, IntPointer);
        Real modf(Real, RealPointer);
        Real remquo(Real, Real, IntPointer);
        Real nexttoward(Real, LongDouble);
        Int ilogb(Real);
        Long lround | lrint(Real);
        LongLong llround | llrint(Real);
    },
    header! { "complex.h", Suffixed;
        Real creal(Complex) => Part(ComplexPart::Real);
        Real cimag(Complex) => Part(ComplexPart::Imaginary);
        Complex conj(Complex) => Conjugate;
        Real cabs | carg(Complex);
        Complex cproj | csqrt | cexp | clog | csin | ccos | ctan(Complex);
        Complex cpow(Complex, Complex);
    },
];

/// Names other than those above that people use without including their header.
pub const OTHER_NAMES: &[(&str, &[&str])] = &[
    ("stdio.h", &["stdin", "stdout", "stderr", "EOF", "FILE", "BUFSIZ", "getline"]),
    ("stddef.h", &["NULL", "size_t", "ptrdiff_t", "offsetof"]),
    ("stdlib.h", &["EXIT_SUCCESS", "EXIT_FAILURE", "RAND_MAX", "div", "ldiv", "lldiv"]),
    ("stdbool.h", &["true", "false", "bool"]),
    ("limits.h", &["INT_MAX", "INT_MIN", "UINT_MAX", "LONG_MAX", "LONG_MIN", "CHAR_BIT"]),
    ("setjmp.h", &["setjmp", "longjmp"]),
    ("errno.h", &["errno"]),
    ("assert.h", &["assert"]),
    ("math.h", &["M_PI", "INFINITY", "NAN", "isnan", "isinf"]),
    ("time.h", &["CLOCKS_PER_SEC"]),
    ("stdarg.h", &["va_start", "va_arg", "va_end"]),
    ("unistd.h", &["sleep", "read", "write", "close", "fork"]),
];

/// Functions that return more than once, whatever their declarations say.
pub const RETURN_TWICE: [&str; 6] = ["setjmp", "sigsetjmp", "vfork", "getcontext", "savectx", "qsetjmp"];
