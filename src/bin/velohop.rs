//! The pipeline.

fn main() -> std::process::ExitCode {
    velohop::pipeline_main()
}
