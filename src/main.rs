//! The `discpark` program.

fn main() -> std::process::ExitCode {
    discpark::main()
}
