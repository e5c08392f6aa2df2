// Where in one folder the outputs of a batch go.
#pragma once

#include <span>
#include <string>
#include <vector>

namespace rubbersheet::cli {

/// Each picture keeps its name, with `extension` in place of its own unless that is empty. Those
/// of one name in different folders also keep the folders that tell them apart.
std::vector<std::string> output_names(std::span<const std::string> pictures,
                                      const std::string& folder, const std::string& extension);

}  // namespace rubbersheet::cli
