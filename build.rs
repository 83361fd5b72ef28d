#[path = "runtime/embed.rs"]
mod runtime;

fn main() {
    let mut parser = lalrpop::Configuration::new();
    parser.use_cargo_dir_conventions().set_in_dir("grammar").emit_rerun_directives(true);
    parser.process().expect("the grammar has no conflicts");
    runtime::build();
    // At a fixed address, the compiler starts without 14,000 relocations, which copy 70 pages.
    let is_static = std::env::var("CARGO_CFG_TARGET_FEATURE").is_ok_and(|features| features.contains("crt-static"));
    if !is_static {
        println!("cargo::rustc-link-arg-bin=ccomp=-no-pie");
    }
}
