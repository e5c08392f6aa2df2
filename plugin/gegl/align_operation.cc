// rubbersheet:align, whose pairs are found between the pictures at `input` and `aux`.
#include <atomic>

#include "common/buffers.h"
#include "common/option_values.h"
#include "operation.h"
#include "properties.h"
#include "rubbersheet/match.h"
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
                             const Babl* format, Subject subject) {
  GeglNode* node = gegl_operation_get_source_node(operation, pad);
  if (node == nullptr || rect.empty())
    return Error{.message = message("There is no picture at “{0}”. Connect one.", pad),
                 .code = error_codes::kBadOption};
  const GeglRectangle box = to_gegl(rect);
  if (gegl_rectangle_is_infinite_plane(&box) != FALSE)
    return Error{.message = message("The picture at “{0}” has no edge. Crop it first.", pad),
                 .code = error_codes::kTooLarge};
  g_debug("Reading %s", pad);
  const NodeSource source(node, format);
  return find_features(source, rect, subject, {.threads = gegl_threads()});
}

/// The output's rectangle depends on the match, and GEGL asks for it before it hands over any
/// pixel. So the pictures are fetched from the nodes that make them, which also gives them at full
/// size when a reduced level is rendered. Each is read once for each change of it.
class NodeMatcher {
 public:
  explicit NodeMatcher(GeglOperation* operation) : operation_(operation) {}

  /// Notes that the picture at `pad` has changed. Safe from any thread, and during match().
  void forget(const char* pad);

  /// The pairs from `input` to `aux`, or why there are none. Empty if the last answer still holds.
  std::optional<Result<PointSet>> match(const Rect& input, const Rect& aux, Subject subject);

 private:
  struct Picture {
    const char* pad;
    std::atomic<bool> changed = true;
    Rect rect = {};
    const Babl* format = nullptr;
    Subject subject = {};
    std::optional<Result<Features>> features = {};
  };

  /// False if it was up to date.
  bool refresh(Picture& picture, const Rect& rect, Subject subject);

  GeglOperation* operation_;
  Picture input_{"input"};
  Picture aux_{"aux"};
};

void NodeMatcher::forget(const char* pad) {
  (g_strcmp0(pad, aux_.pad) == 0 ? aux_ : input_).changed = true;
}

bool NodeMatcher::refresh(Picture& picture, const Rect& rect, Subject subject) {
  const Babl* format = stored_format(gegl_operation_get_source_format(operation_, picture.pad));
  if (!picture.changed.exchange(false) && picture.features && rect == picture.rect &&
      format == picture.format && subject == picture.subject)
    return false;
  picture.features.reset();  // If reading throws, the old ones must not pass for new.
  picture.features = features_at(operation_, picture.pad, rect, format, subject);
  picture.format = format;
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
  PointSet points{matching->pairs};
  add_notices(points, notices_of(*matching));
  return points;
}

// This operation's `extent` has one more value. It comes first, so that the option's own values can
// grow without renumbering it.
constexpr int kReferenceExtent = 0;

const OptionSpec& extent_option() { return *find_option("extent"); }

guint subject_id() { return option_table().size() + 1; }

Options align_defaults() {
  Options options;
  options.model = Model::automatic;
  return options;
}

GParamSpec* align_extent_property() {
  OptionSpec spec = extent_option();
  std::vector<Choice> choices{{"reference", translatable("Same as the reference")}};
  choices.insert(choices.end(), spec.choices.begin(), spec.choices.end());
  spec.choices = choices;
  return choice_property(spec, "AlignExtent", kReferenceExtent);
}

class Aligner final : public Warper {
 public:
  explicit Aligner(GeglOperation* operation)
      : Warper(operation, align_defaults()), matcher_(operation) {}

  std::shared_ptr<const Job> job() override {
    const Rect reference = rect_at("aux");
    if (auto points = matcher_.match(rect_at("input"), reference, subject_))
      cache().set_points(std::move(*points));
    cache().set_output(extent_ == kReferenceExtent ? std::optional(reference) : std::nullopt);
    std::shared_ptr<const Job> present = Warper::job();
    last_output_ = present->output;
    return present;
  }

  Rect output() override { return job()->output; }

  // Any pixel of either picture can move all of the output.
  Rect invalidated_by(const char* pad, const Rect& changed) override {
    matcher_.forget(pad);
    return hull(last_output_, changed);
  }

  void set_property(guint id, const GValue* value) override {
    if (id == subject_id()) {
      subject_ = static_cast<Subject>(g_value_get_enum(value));
    } else if (id == id_of(extent_option())) {
      extent_ = g_value_get_enum(value);
      cache().set(extent_option(), std::max(0, extent_ - 1));
    } else {
      Warper::set_property(id, value);
    }
  }

  void get_property(guint id, GValue* value) override {
    if (id == subject_id()) {
      g_value_set_enum(value, static_cast<int>(subject_.load()));
    } else if (id == id_of(extent_option())) {
      g_value_set_enum(value, extent_);
    } else {
      Warper::get_property(id, value);
    }
  }

 private:
  NodeMatcher matcher_;
  std::atomic<Subject> subject_ = Subject::automatic;
  std::atomic<int> extent_ = kReferenceExtent;
  Rect last_output_;
};

void init_align_instance(GTypeInstance* instance, gpointer /*klass*/) {
  auto* operation = reinterpret_cast<Operation*>(instance);
  operation->warper = new Aligner(&operation->parent);
}

void init_align_class(gpointer klass, gpointer /*data*/) {
  init_operation_class(klass);
  GObjectClass* object = G_OBJECT_CLASS(klass);
  g_object_class_install_property(object, subject_id(),
                                  choice_property(subject_spec(), "Subject", 0));
  for (const OptionSpec& spec : option_table()) {
    if (spec.stage == Stage::points) continue;
    g_object_class_install_property(object, id_of(spec),
                                    &spec == &extent_option()
                                        ? align_extent_property()
                                        : option_property(spec, spec.get(align_defaults())));
  }

  // GIMP cannot keep a filter that has a second input, so it gets a procedure instead.
  gegl_operation_class_set_keys(
      GEGL_OPERATION_CLASS(klass), "name", "rubbersheet:align", "title",
      translate("Align by Content"), "categories", "hidden", "position-dependent", "true",
      "needs-alpha", "true", "rubbersheet-version", version(), "description",
      translate("Warp the image onto the picture at “aux”, by what both show"), nullptr);
}

}  // namespace

void register_align_operation(GTypeModule* module) {
  GTypeInfo info{};
  info.class_size = sizeof(GeglOperationComposerClass);
  info.class_init = init_align_class;
  info.instance_size = sizeof(Operation);
  info.instance_init = init_align_instance;
  g_type_module_register_type(module, GEGL_TYPE_OPERATION_COMPOSER, "RubbersheetAlign", &info, {});
}

}  // namespace rubbersheet
