// The `columns` option, by which the user says what a table leaves open.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "io/geo/units.h"
#include "rubbersheet/options.h"

namespace rubbersheet {

enum class Role;

struct Columns {
  /// None, two or four, each a name or a number from 1.
  std::vector<std::string> coordinates = {};
  std::optional<std::string> name = {};
  /// The line on which the points start, or 0.
  int from = 0;
  std::optional<Units> units = {};

  /// True if it says anything that only a table can have.
  bool shapes_table() const { return !coordinates.empty() || name || from > 0; }
};

/// What Options::columns says about the file in that role. Fails if it is malformed.
Columns columns_for(Role role, const Options& options);

}  // namespace rubbersheet
