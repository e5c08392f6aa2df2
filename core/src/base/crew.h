#pragma once

#include <functional>

namespace rubbersheet {

/// Calls `work(0)`, and meanwhile `work(1)` to `work(helpers)` on as many other threads as are to
/// be had in time. It returns once all that began have ended. `work` must not throw.
///
/// The threads wait a moment for the next call, since a host that draws in chunks makes hundreds in
/// a second, and then end.
void work_with_helpers(int helpers, const std::function<void(int)>& work);

}  // namespace rubbersheet
