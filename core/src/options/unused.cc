#include "options/unused.h"

#include "rubbersheet/message.h"
#include "rubbersheet/warp.h"

namespace rubbersheet {

std::vector<std::string> unused_option_notices(const Options& options) {
  std::vector<std::string> notices;
  for (const OptionSpec& spec : option_table()) {
    if (spec.stage != Stage::fit || spec.get(options) == spec.default_value()) continue;
    if (const std::string needed = spec.unmet_need(options); !needed.empty()) {
      notices.push_back(
          message("The option {0} has no effect here. It needs {1}.", spec.name, needed));
    }
  }
  if (options.tune == Tune::shape && !find_option("shape")->applies(options)) {
    notices.push_back(message("There is no shape to tune. That needs {0}.",
                              find_option("shape")->unmet_need(options)));
  }
  return notices;
}

Options without_unused(Options options) {
  for (const OptionSpec& spec : option_table()) {
    if (spec.stage == Stage::fit && !spec.applies(options)) spec.set(options, spec.default_value());
  }
  return options;
}

}  // namespace rubbersheet
