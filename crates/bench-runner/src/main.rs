//! The `flashsweep` command.

fn main() -> std::process::ExitCode {
    bench_runner::main(&policies::Registry::built_in())
}
