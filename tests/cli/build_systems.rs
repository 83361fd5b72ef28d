//! `CC=ccomp` under real build tools. All of these are in the second tier.

use std::fs::{self, File, Permissions};
use std::net::{Ipv4Addr, TcpListener, TcpStream};
use std::os::unix::fs::PermissionsExt;
use std::process::{Child, Command, Stdio};
use std::thread;
use std::time::{Duration, SystemTime};

use crate::project::{CCOMP, Project, Ran, assert_mentions};

const SOURCES: [(&str, &str); 3] = [
    ("scale.h", "#define FACTOR 2\nint scale(int);\n"),
    ("scale.c", "#include \"scale.h\"\nint scale(int n) { return _Generic(n, int: n * FACTOR); }\n"),
    ("main.c", "#include <stdio.h>\n#include \"scale.h\"\nint main(void) { printf(\"%d\\n\", scale(21)); }\n"),
];

fn project(build_files: &[(&str, &str)]) -> Project {
    Project::new(&[&SOURCES, build_files].concat())
}

/// The standard output of a tool that must succeed, though it may chatter.
#[track_caller]
fn succeed(command: &mut Command) -> String {
    let ran = Ran::of(command.env("CC", CCOMP), "");
    assert!(ran.status.success(), "{command:?}: {ran:#?}");
    ran.stdout
}

#[test]
#[ignore = "needs make"]
fn make_rebuilds_what_a_header_reaches() {
    let makefile = "CFLAGS = -O2 -MMD -MP\nmain: main.o scale.o\n-include main.d scale.d\n";
    let project = project(&[("Makefile", makefile)]);
    succeed(&mut project.command("make -j2"));
    assert_eq!(project.output("./main"), "42\n");
    assert_mentions(&succeed(&mut project.command("make")), &["up to date"]);

    project.write("scale.h", "#define FACTOR 3\nint scale(int);\n");
    let later = SystemTime::now() + Duration::from_secs(2);
    File::open(project.path("scale.h")).unwrap().set_modified(later).unwrap();
    succeed(&mut project.command("make -j2"));
    assert_eq!(project.output("./main"), "63\n");
}

#[test]
#[ignore = "needs cmake and ninja"]
fn cmake_builds_static_and_shared_libraries() {
    let lists = "cmake_minimum_required(VERSION 3.16)
        project(scale C)
        set(CMAKE_C_STANDARD 11)
        set(CMAKE_C_STANDARD_REQUIRED ON)
        foreach(kind STATIC SHARED)
            add_library(scale_${kind} ${kind} scale.c)
            add_executable(main_${kind} main.c)
            target_link_libraries(main_${kind} scale_${kind})
        endforeach()";
    let project = project(&[("CMakeLists.txt", lists)]);
    for configuration in ["Debug", "Release"] {
        succeed(&mut project.command(&format!("cmake -G Ninja -B {configuration} -DCMAKE_BUILD_TYPE={configuration}")));
        assert_mentions(&succeed(&mut project.command(&format!("ninja -v -C {configuration}"))), &["-std=gnu11"]);
        for kind in ["STATIC", "SHARED"] {
            assert_eq!(project.output(&format!("./{configuration}/main_{kind}")), "42\n");
        }
    }
}

#[test]
#[ignore = "needs autoconf, automake and libtool"]
fn autoconf_probes_truthfully_and_libtool_links() {
    let configure = "AC_INIT([scale], [1])\nAM_INIT_AUTOMAKE([foreign])\nAC_PROG_CC\nLT_INIT\n\
        AC_CHECK_FUNCS([strdup no_such_function])\nAC_CHECK_SIZEOF([long])\nAC_CONFIG_FILES([Makefile])\nAC_OUTPUT\n";
    let makefile = "lib_LTLIBRARIES = libscale.la\nlibscale_la_SOURCES = scale.c\n\
        bin_PROGRAMS = main\nmain_LDADD = libscale.la\n";
    let project = project(&[("configure.ac", configure), ("Makefile.am", makefile)]);
    succeed(&mut project.command("autoreconf -i"));
    let findings = ["strdup... yes", "no_such_function... no", "size of long... 8", "build shared libraries... yes"];
    assert_mentions(&succeed(&mut project.command("./configure")), &findings);
    succeed(&mut project.command("make"));
    assert!(project.path(".libs/libscale.so").exists());
    assert_eq!(project.output("./main"), "42\n");
}

#[test]
#[ignore = "needs ccache"]
fn ccache_gets_hits_from_headers_and_from_preprocessed_text() {
    let project = project(&[]);
    let ccache = |arguments: &str| {
        let mut command = project.command("ccache");
        command
            .env("CCACHE_DIR", project.path("cache"))
            .env("CCACHE_SLOPPINESS", "include_file_mtime,include_file_ctime");
        succeed(command.args(arguments.split(' ').map(|word| if word == "ccomp" { CCOMP } else { word })))
    };
    ccache("ccomp -O2 -c main.c");
    ccache("ccomp -O2 -c main.c");
    project.write("main.c", format!("{}/* Only a comment is new. */", SOURCES[2].1));
    ccache("ccomp -O2 -c main.c");
    assert_mentions(&ccache("--print-stats"), &["\ndirect_cache_hit\t1\n", "\npreprocessed_cache_hit\t1\n"]);
    project.output("ccomp main.o scale.c -o main");
    assert_eq!(project.output("./main"), "42\n");
}

struct Server(Child);

impl Drop for Server {
    fn drop(&mut self) {
        let _ = self.0.kill();
        let _ = self.0.wait();
    }
}

#[test]
#[ignore = "needs distcc"]
fn distcc_compiles_on_a_server() {
    let project = project(&[]);
    // Started by root, the server becomes another user, who must be able to run the compiler.
    fs::set_permissions(project.path(""), Permissions::from_mode(0o755)).unwrap();
    succeed(project.command("cp").args([CCOMP, "cc"]));
    let address = TcpListener::bind((Ipv4Addr::LOCALHOST, 0)).unwrap().local_addr().unwrap();
    let line = "distccd --daemon --no-detach --no-fork --log-stderr --enable-tcp-insecure --listen 127.0.0.1 --allow 127.0.0.1";
    let _server =
        Server(project.command(&format!("{line} --port {}", address.port())).stderr(Stdio::null()).spawn().unwrap());
    let is_listening =
        |_| TcpStream::connect(address).inspect_err(|_| thread::sleep(Duration::from_millis(100))).is_ok();
    assert!((0..100).any(is_listening), "distccd did not start");

    for source in ["main.c", "scale.c"] {
        let mut distcc = project.command("distcc");
        distcc.env("DISTCC_HOSTS", address.to_string()).env("DISTCC_FALLBACK", "0").env("DISTCC_DIR", project.path(""));
        succeed(distcc.arg(project.path("cc")).args(["-O2", "-c", source]));
    }
    project.output("ccomp main.o scale.o -o main");
    assert_eq!(project.output("./main"), "42\n");
}

#[test]
#[ignore = "builds two crates from the registry"]
fn the_cc_crate_builds_sqlite_and_zlib_for_rust() {
    let manifest = r#"
        [package]
        name = "user"
        edition = "2021"
        [dependencies]
        libsqlite3-sys = { version = "0.41", features = ["bundled"] }
        libz-sys = { version = "1.1", features = ["static"] }"#;
    let test = r#"
        #[test]
        fn both_work() {
            let mut database = std::ptr::null_mut();
            unsafe {
                assert_eq!(libsqlite3_sys::sqlite3_open(c":memory:".as_ptr(), &mut database), 0);
                let sql = c"create table t(n check (n > 0)); insert into t values (-1)".as_ptr();
                let status = libsqlite3_sys::sqlite3_exec(database, sql, None, std::ptr::null_mut(), std::ptr::null_mut());
                assert_eq!(status, libsqlite3_sys::SQLITE_CONSTRAINT);
                assert_eq!(libz_sys::crc32(0, b"123456789".as_ptr(), 9), 0xcbf43926);
            }
        }"#;
    let project = Project::new(&[("Cargo.toml", manifest), ("src/lib.rs", test)]);
    let mut cargo = project.command(env!("CARGO"));
    let output = succeed(cargo.args(["test", "--lib", "-vv"]).env("CARGO_TARGET_DIR", project.path("target")));
    assert_mentions(&output, &[CCOMP, "both_work ... ok"]);
}
