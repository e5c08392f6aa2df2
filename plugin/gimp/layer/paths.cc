#include "layer/paths.h"

#include "common/owned.h"
#include "layer/drawable.h"

namespace rubbersheet {
namespace {

PathStroke read_stroke(GimpPath* path, int id, Point origin) {
  gsize count = 0;
  double* numbers = nullptr;
  gboolean closed = FALSE;
  gimp_path_stroke_get_points(path, id, &count, &numbers, &closed);
  const Owned<double> owned(numbers);
  PathStroke stroke;
  // Each anchor lies between its two handles.
  for (gsize i = 2; i + 1 < count; i += 6) {
    stroke.anchors.push_back(Point{numbers[i], numbers[i + 1]} - origin);
  }
  const Owned<double> fine(gimp_path_stroke_interpolate(path, id, 0.05, &count, &closed));
  for (gsize i = 0; i + 1 < count; i += 2)
    stroke.outline.push_back(Point{fine.get()[i], fine.get()[i + 1]} - origin);
  if (stroke.outline.empty()) stroke.outline = stroke.anchors;
  stroke.closed = closed != FALSE;
  return stroke;
}

std::unique_ptr<DrawnPath> read_path(GimpPath* path, Point origin) {
  if (path == nullptr || gimp_item_is_valid(GIMP_ITEM(path)) == FALSE) return nullptr;
  auto read = std::make_unique<DrawnPath>();
  read->name = name_of(path);
  gsize count = 0;
  const Owned<int> ids(gimp_path_get_strokes(path, &count));
  for (const int id : std::span(ids.get(), count)) {
    PathStroke stroke = read_stroke(path, id, origin);
    if (!stroke.anchors.empty()) read->strokes.push_back(std::move(stroke));
  }
  return read;
}

}  // namespace

void write_paths(GimpDrawable* drawable, std::span<const Pair> pairs) {
  GimpImage* image = gimp_item_get_image(GIMP_ITEM(drawable));
  const Point origin = offset_of(drawable);
  for (const auto& [name, side] : {std::pair(translate("Rubber Sheet sources"), &Pair::source),
                                   std::pair(translate("Rubber Sheet targets"), &Pair::target)}) {
    std::vector<double> numbers;
    for (const Pair& pair : pairs) {
      const Point p = pair.*side + origin;
      if (pair.in_use()) numbers.insert(numbers.end(), {p.x, p.y, p.x, p.y, p.x, p.y});
    }
    if (numbers.empty()) return;
    GimpPath* path = gimp_path_new(image, name);
    gimp_path_stroke_new_from_points(path, GIMP_PATH_STROKE_TYPE_BEZIER, numbers.size(),
                                     numbers.data(), FALSE);
    gimp_image_insert_path(image, path, nullptr, 0);
  }
}

Result<std::vector<Pair>> pairs_from_paths(GimpDrawable* drawable, Pairing pairing,
                                           GimpPath* source, GimpPath* target) {
  const Point origin = offset_of(drawable);
  return pair_paths(pairing, read_path(source, origin).get(), read_path(target, origin).get());
}

}  // namespace rubbersheet
