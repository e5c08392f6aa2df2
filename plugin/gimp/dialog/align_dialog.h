// The small window of Align Layers by Content.
#pragma once

#include <libgimp/gimp.h>

#include "rubbersheet/match.h"

namespace rubbersheet {

struct AlignChoice {
  GimpLayer* reference;
  Subject subject;
};

/// Asks what to align `layers` with, starting from `offered`. Empty if the user cancels.
std::optional<AlignChoice> run_align_dialog(std::span<GimpDrawable* const> layers,
                                            const AlignChoice& offered);

}  // namespace rubbersheet
