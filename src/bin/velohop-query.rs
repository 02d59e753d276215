//! Answers journey queries from a published region.

fn main() -> std::process::ExitCode {
    velohop::query_main()
}
