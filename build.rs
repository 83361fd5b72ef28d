#[path = "runtime/embed.rs"]
mod runtime;

fn main() {
    runtime::build();
}
