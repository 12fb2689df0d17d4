fn main() -> std::process::ExitCode {
    jocoso::run()
}
