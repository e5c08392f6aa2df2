// rubbersheet:align, whose pairs are found between `input` and `aux`.
#include "common/option_values.h"
#include "node_matcher.h"
#include "operation.h"
#include "properties.h"
#include "rubbersheet/message.h"

namespace rubbersheet {
namespace {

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
  Rect spoilt_by(const char* pad, const Rect& changed) override {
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
