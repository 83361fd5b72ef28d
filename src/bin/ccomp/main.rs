mod allocator;
mod exhaustion;

use allocator::Allocator;
use exhaustion::ExitWhenExhausted;

#[global_allocator]
static ALLOCATOR: ExitWhenExhausted<Allocator> = ExitWhenExhausted(Allocator::new());

fn main() {
    ccomp::run_command_line()
}
