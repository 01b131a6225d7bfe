//! The licence files that are committed for the wheel.

use crate::xtask;

#[test]
fn the_wheels_notices_are_up_to_date() {
    let output = xtask(&["notices", "--check"]);
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
}
