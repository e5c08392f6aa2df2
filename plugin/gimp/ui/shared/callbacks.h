// Lambdas as the callbacks of GTK and GLib. An exception must not unwind through their C code, so
// every callback that can throw runs inside shielded().
#pragma once

#include <libgimp/gimp.h>

#include <functional>
#include <type_traits>

#include "editor/errors.h"

namespace rubbersheet {

/// Returns the result of `work`. If that throws, GIMP shows the error, and the result is zero.
template <class Work>
// NOLINTNEXTLINE(bugprone-exception-escape): Result throws only for the side that it lacks.
std::invoke_result_t<Work> shielded(const Work& work) noexcept {
  using Return = std::invoke_result_t<Work>;
  if constexpr (std::is_void_v<Return>) {
    if (const Status status = caught(work); !status) gimp_message(status.error().message.c_str());
  } else {
    Return result{};
    shielded([&] { result = work(); });
    return result;
  }
}

template <class Return, class... Arguments>
void connect_function(gpointer object, const char* signal,
                      std::function<Return(Arguments...)> handler) {
  using Handler = decltype(handler);
  Return (*call)(gpointer, Arguments..., gpointer) = [](gpointer, Arguments... arguments,
                                                        gpointer data) {
    return shielded([&] { return (*static_cast<Handler*>(data))(arguments...); });
  };
  g_signal_connect_data(object, signal, G_CALLBACK(call), new Handler(std::move(handler)),
                        [](gpointer data, GClosure*) { delete static_cast<Handler*>(data); }, {});
}

/// Connects a handler that takes the signal's own arguments, without the object or user data.
template <class Handler>
void on(gpointer object, const char* signal, Handler handler) {
  connect_function(object, signal, std::function(std::move(handler)));
}

/// The PostFunction of the dialogs' workers.
inline void post_to_main_loop(std::function<void()> work) {
  using Work = decltype(work);
  const auto call = [](gpointer data) -> gboolean {
    shielded(*static_cast<Work*>(data));
    return G_SOURCE_REMOVE;
  };
  // This priority comes before drawing, so that a frame shows the newest result.
  g_idle_add_full(G_PRIORITY_HIGH_IDLE, call, new Work(std::move(work)),
                  [](gpointer data) { delete static_cast<Work*>(data); });
}

/// Calls a function at intervals, until that returns false or the timer is destroyed.
class RepeatingTimer {
 public:
  RepeatingTimer() = default;
  ~RepeatingTimer() {
    if (source_ != 0) g_source_remove(source_);
  }
  RepeatingTimer(const RepeatingTimer&) = delete;
  RepeatingTimer& operator=(const RepeatingTimer&) = delete;

  /// Does nothing if the timer is running already.
  void start(guint milliseconds, std::function<bool()> tick) {
    if (source_ != 0) return;
    tick_ = std::move(tick);
    const auto call = [](gpointer data) -> gboolean {
      auto* timer = static_cast<RepeatingTimer*>(data);
      if (shielded(timer->tick_)) return G_SOURCE_CONTINUE;
      timer->source_ = 0;
      return G_SOURCE_REMOVE;
    };
    source_ = g_timeout_add(milliseconds, call, this);
  }

 private:
  std::function<bool()> tick_;
  guint source_ = 0;
};

}  // namespace rubbersheet
