//! Prints the messages of the `log` crate on standard error.

use log::{LevelFilter, Log, Metadata, Record};

use crate::output::Console;

struct Logger;

pub fn install(level: LevelFilter) {
    if log::set_logger(&Logger).is_ok() {
        log::set_max_level(level);
    }
}

impl Log for Logger {
    fn enabled(&self, metadata: &Metadata) -> bool {
        metadata.level() <= log::max_level()
    }

    fn log(&self, record: &Record) {
        let level = record.level().as_str().to_ascii_lowercase();
        Console::default().note(format_args!("{level}: {}: {}", record.target(), record.args()));
    }

    fn flush(&self) {}
}
