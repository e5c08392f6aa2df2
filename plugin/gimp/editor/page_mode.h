// Straightening a page: the user places its four corners, and their targets are computed from them.
#pragma once

#include "editor/document.h"

namespace rubbersheet {

struct Paper {
  const char* label;
  /// The long side over the short one. 0 is what the perspective shows.
  double ratio;
};

std::span<const Paper> papers();

/// True while the document's pairs are a page's corners.
bool is_straightening(const Document& document);

/// Fails while it is straightening and the corners do not make a page yet.
Status check_page(const Document& document);

/// Adds a corner at `place`, or moves the nearest there if there are four. Returns its index.
std::size_t place_corner(Document& document, Point place);

/// Recomputes the targets and the crop after an edit that began with `before`. If the user has
/// moved a target, the document stops being a page and keeps its targets as they are.
void update_page_targets(const Document& before, Document& document);

/// The settings that give a stored document's targets on `layer`, if any do.
std::optional<PageSettings> page_settings_of(const Document& document, const Rect& layer);

}  // namespace rubbersheet
