//! Searches with a time limit, for `time_limit.mjs` to call.

use std::time::Duration;

use search_classic::prelude::*;

#[link(wasm_import_module = "host")]
unsafe extern "C" {
    safe fn milliseconds() -> f64;
}

/// Has time limits read the host's clock.
#[unsafe(no_mangle)]
pub extern "C" fn use_host_clock() {
    search_core::set_clock(|| Duration::from_secs_f64(milliseconds() / 1e3));
}

/// Whether a time limit is what ends a search of an endless line.
#[unsafe(no_mangle)]
pub extern "C" fn ends_on_time(limit_in_milliseconds: u32) -> bool {
    let budget = Budget::UNLIMITED.with_time(Duration::from_millis(limit_in_milliseconds.into()));
    let outcome = within(budget).astar(0i64, |&n| [(n - 1, 1), (n + 1, 1)], |_| 0, |_| false);
    outcome.status == Status::BudgetExhausted(Limit::Time)
}
