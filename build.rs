#[path = "runtime/embed.rs"]
mod runtime;

fn main() {
    let mut parser = lalrpop::Configuration::new();
    parser.use_cargo_dir_conventions().set_in_dir("grammar").emit_rerun_directives(true);
    parser.process().expect("the grammar has no conflicts");
    runtime::build();
}
