//! The `ccomp` command as its users meet it. Each test runs the binary in a folder of its own.

mod build_systems;
mod building;
mod checked;
mod debugging;
mod dependencies;
mod explanations;
mod files;
mod formats;
mod formatting;
mod imports;
mod inline_asm;
mod limits;
mod linking;
mod machine_code;
mod options;
mod passes;
mod project;
mod promises;
mod runtime;
mod saved_files;
#[cfg(target_arch = "x86_64")]
mod simd;
mod syntax_errors;
mod targets;
mod tutorial;
mod views;
