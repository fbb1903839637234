fn main() -> std::process::ExitCode {
    sgrep::run()
}
