#include "node_matcher.h"

#include "common/buffers.h"
#include "job.h"
#include "rubbersheet/message.h"

namespace rubbersheet {
namespace {

class NodeSource final : public PixelSource {
 public:
  NodeSource(GeglNode* node, const Babl* format) : node_(node), format_(format) {}

  void read(const Rect& area, float* pixels, std::size_t stride) const override {
    const GeglRectangle rect = to_gegl(area);
    const std::lock_guard lock(mutex_);  // A graph is not made for two threads.
    gegl_node_blit(node_, 1, &rect, format_, pixels,
                   static_cast<int>(stride) * babl_format_get_bytes_per_pixel(format_),
                   GEGL_BLIT_DEFAULT);
  }

 private:
  GeglNode* node_;
  const Babl* format_;
  mutable std::mutex mutex_;
};

Result<Features> features_at(GeglOperation* operation, const char* pad, const Rect& rect,
                             Subject subject) {
  GeglNode* node = gegl_operation_get_source_node(operation, pad);
  if (node == nullptr || rect.empty())
    return Error{message("There is no picture at “{0}”. Connect one.", pad)};
  const GeglRectangle box = to_gegl(rect);
  if (gegl_rectangle_is_infinite_plane(&box) != FALSE)
    return Error{message("The picture at “{0}” has no edge. Crop it first.", pad)};
  g_debug("Reading %s", pad);
  const NodeSource source(node, stored_format(gegl_operation_get_source_format(operation, pad)));
  return find_features(source, rect, subject, {.threads = gegl_threads()});
}

}  // namespace

void NodeMatcher::forget(const char* pad) {
  (g_strcmp0(pad, aux_.pad) == 0 ? aux_ : input_).changed = true;
}

bool NodeMatcher::refresh(Picture& picture, const Rect& rect, Subject subject) {
  if (!picture.changed.exchange(false) && rect == picture.rect && subject == picture.subject)
    return false;
  picture.features = features_at(operation_, picture.pad, rect, subject);
  picture.rect = rect;
  picture.subject = subject;
  return true;
}

std::optional<Result<PointSet>> NodeMatcher::match(const Rect& input, const Rect& aux,
                                                   Subject subject) {
  const bool new_aux = refresh(aux_, aux, subject);
  const Result<Features>& target = *aux_.features;
  // While a graph is being built there is no reference yet, and the input need not be read.
  if (!target) return new_aux ? std::optional(Result<PointSet>(target.error())) : std::nullopt;
  if (!refresh(input_, input, subject) && !new_aux) return std::nullopt;
  const Result<Features>& source = *input_.features;
  if (!source) return source.error();

  g_debug("Matching");
  const Result<Matching> matching = find_pairs(*source, *target, {.threads = gegl_threads()});
  if (!matching) return matching.error();
  g_info("%s", summary_of(*matching).c_str());
  return PointSet{matching->pairs, matching->notices};
}

}  // namespace rubbersheet
