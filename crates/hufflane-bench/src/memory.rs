//! Peak memory, as Linux accounts for it.

use anyhow::{Context, Result};

/// The most that this process has had resident, in MB.
pub fn own_peak_megabytes() -> Result<f64> {
    let status =
        std::fs::read_to_string("/proc/self/status").context("peak memory is read from /proc")?;
    let field = status.lines().find_map(|line| line.strip_prefix("VmHWM:")?.strip_suffix("kB"));
    Ok(field.context("/proc has no VmHWM")?.trim().parse::<f64>()? * 1024.0 / 1e6)
}
