#include "editor/path_pairing.h"

#include "editor/errors.h"

namespace rubbersheet {
namespace {

std::vector<Point> anchors_of(const DrawnPath& path) {
  std::vector<Point> anchors;
  for (const PathStroke& stroke : path.strokes) {
    anchors.insert(anchors.end(), stroke.anchors.begin(), stroke.anchors.end());
  }
  return anchors;
}

Result<std::vector<Pair>> pair_anchors(const DrawnPath& source, const DrawnPath& target) {
  const std::vector<Point> sources = anchors_of(source);
  const std::vector<Point> targets = anchors_of(target);
  if (sources.size() != targets.size()) {
    return make_error(
        error_codes::kBadPoints,
        counted("The source path “{1}” has {0} anchor, but the target path “{2}” has {3}. "
                "Add or delete anchors until both have as many.",
                "The source path “{1}” has {0} anchors, but the target path “{2}” has "
                "{3}. Add or delete anchors until both have as many.",
                sources.size(), source.name, target.name, targets.size()));
  }
  std::vector<Pair> pairs;
  pairs.reserve(sources.size());
  for (std::size_t i = 0; i < sources.size(); ++i) pairs.push_back({sources[i], targets[i]});
  return pairs;
}

std::vector<Pair> pair_arrows(const DrawnPath& path) {
  std::vector<Pair> pairs;
  pairs.reserve(path.strokes.size());
  for (const PathStroke& stroke : path.strokes) {
    pairs.push_back({stroke.anchors.front(), stroke.anchors.back()});
  }
  return pairs;
}

Result<std::vector<Pair>> pair_curves(const DrawnPath& source, const DrawnPath& target) {
  if (source.strokes.size() != target.strokes.size()) {
    return make_error(
        error_codes::kBadPoints,
        counted("The source path “{1}” has {0} stroke, but the target path “{2}” has {3}. Draw a "
                "target for each source.",
                "The source path “{1}” has {0} strokes, but the target path “{2}” has {3}. Draw a "
                "target for each source.",
                source.strokes.size(), source.name, target.name, target.strokes.size()));
  }
  std::vector<Pair> pairs;
  for (std::size_t i = 0; i < source.strokes.size(); ++i) {
    const PathStroke& from = source.strokes[i];
    const PathStroke& to = target.strokes[i];
    if (from.closed != to.closed) {
      return make_error(
          error_codes::kBadPoints,
          message("Stroke {0} is closed in one path and open in the other. Make both the same.",
                  i + 1));
    }
    std::ranges::copy(pairs_along(from.outline, to.outline, from.closed),
                      std::back_inserter(pairs));
  }
  return pairs;
}

}  // namespace

Result<std::vector<Pair>> pair_paths(Pairing pairing, const DrawnPath* source,
                                     const DrawnPath* target) {
  if (pairing == Pairing::arrows && source == nullptr) {
    return make_error(
        error_codes::kBadPoints,
        message("There is no path of arrows. With the Paths tool, draw a stroke from each "
                "point to where it should go, and choose that path as the source path."));
  }
  if (source == nullptr) {
    return make_error(
        error_codes::kBadPoints,
        message("There is no source path. With the Paths tool, mark the points to move, "
                "and choose that path as the source path."));
  }
  if (source->strokes.empty()) {
    return make_error(
        error_codes::kBadPoints,
        message("The path “{0}” is empty. Add anchors with the Paths tool.", source->name));
  }
  if (pairing == Pairing::arrows) return pair_arrows(*source);
  if (target == nullptr) {
    return make_error(
        error_codes::kBadPoints,
        message("There is no target path. Duplicate the source path, drag its anchors to "
                "where they should go, and choose it as the target path."));
  }
  return (pairing == Pairing::curves ? pair_curves : pair_anchors)(*source, *target);
}

}  // namespace rubbersheet
