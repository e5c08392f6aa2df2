// The programs whose files are tables with a header, and what each means by its numbers.
#pragma once

#include "io/table/layout.h"

namespace rubbersheet {

/// For napari and 3D Slicer, which do not call their axes x and y. `names` are bare.
bool take_special_axes(std::span<const std::string> names, Layout& layout);

/// Completes a layout that has its coordinates, if the other names give a program away.
void recognise_program(const Table& table, std::span<const std::string> names, Layout& layout);

/// A Reading without points: what the table was taken for, and its convention.
Reading reading_for(const Layout& layout);

}  // namespace rubbersheet
