fn main() -> std::process::ExitCode {
    ccomp::runner::main()
}
