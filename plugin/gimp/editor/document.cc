#include "editor/document.h"

#include <sstream>

#include "rubbersheet/warp.h"

namespace rubbersheet {
namespace {

// Both are in users' XCF files: never change them. The first line of the text is a comment such as
// "# layer 800 600 pin corners", and the pins that it stands for carry this name.
constexpr std::string_view kLayerComment = "# layer ";
constexpr const char* kPinName = "(border)";

// Moves the document's border pins into its pairs.
void write_out_pins(Document& document, const Rect& layer, const char* name) {
  if (!fit_reads_input(document.options)) return;
  for (Pair& pin : pins_of(document, layer)) {
    pin.name = name;
    document.pairs.push_back(pin);
  }
  document.options.pin = Pin::none;
}

}  // namespace

std::vector<Pair> pins_of(const Document& document, const Rect& layer) {
  const Result<std::vector<Pair>> pins = pins_of_fit(document.pairs, document.options, layer);
  // Pairs that cannot be fitted have no outliers.
  return pins ? *pins
              : border_pins(document.options.pin, layer,
                            with_amount(document.pairs, document.options.amount));
}

Options without_points(Options options) {
  for (const OptionSpec& spec : option_table()) {
    if (spec.stage == Stage::points) spec.set(options, spec.default_value());
  }
  return options;
}

Options to_stored(const Document& document, const Rect& layer) {
  Document stored = document;
  write_out_pins(stored, layer, kPinName);
  stored.options.pin = Pin::none;
  const char* pin =
      find_option("pin")->choices[static_cast<std::size_t>(document.options.pin)].name;
  stored.options.points = std::string(kLayerComment) + std::to_string(layer.width) + ' ' +
                          std::to_string(layer.height) + " pin " + pin + '\n' +
                          format_points(stored.pairs);
  return stored.options;
}

Result<Reopened> from_stored(const Options& stored) {
  const Result<PointSet> points = load_points(stored);
  if (!points) return points.error();
  Reopened reopened{{points->pairs, without_points(stored)}, {}};
  if (!stored.points.starts_with(kLayerComment)) return reopened;

  std::istringstream words(stored.points.substr(kLayerComment.size(), 80));
  words.imbue(std::locale::classic());
  Rect layer;
  std::string key;
  std::string pin;
  if (!(words >> layer.width >> layer.height >> key >> pin) || layer.empty()) return reopened;
  reopened.layer = layer;
  const std::span<const Choice> pins = find_option("pin")->choices;
  const auto choice = std::ranges::find(pins, pin, &Choice::name);
  if (choice != pins.end() && choice != pins.begin()) {
    reopened.document.options.pin = static_cast<Pin>(choice - pins.begin());
    std::erase_if(reopened.document.pairs, [](const Pair& pair) { return pair.name == kPinName; });
  }
  return reopened;
}

Document for_enlarged_layer(Document document, const Rect& old_layer, const Rect& new_layer) {
  if (new_layer == old_layer) return document;
  write_out_pins(document, old_layer, "");
  const Point corner{1.0 * new_layer.x, 1.0 * new_layer.y};
  for (Pair& pair : document.pairs) {
    if (pair.has_source) pair.source = pair.source - corner;
    if (pair.has_target) pair.target = pair.target - corner;
  }
  return document;
}

Document aligned_document(std::vector<Pair> found, const Rect& layer, const Rect& reference,
                          Options options) {
  for (Pair& pair : found) pair.target = pair.target + Point{1.0 * reference.x, 1.0 * reference.y};
  for (const OptionSpec& spec : option_table()) {
    if (spec.stage == Stage::fit) spec.set(options, spec.default_value());
  }
  options.model = Model::automatic;
  if (options.extent != Extent::fit) cover(options, layer, reference);
  return {std::move(found), std::move(options)};
}

void cover(Options& options, const Rect& layer, const Rect& wanted) {
  const Rect both = hull(layer, wanted);
  const Rect custom = both == layer ? Rect{} : both;
  options.extent = both == layer ? Extent::input : Extent::custom;
  options.x = custom.x;
  options.y = custom.y;
  options.width = custom.width;
  options.height = custom.height;
}

Document for_scaled_layer(Document document, const Rect& old_layer, const Rect& new_layer) {
  const Matrix2 scale{1.0 * new_layer.width / old_layer.width, 0, 0,
                      1.0 * new_layer.height / old_layer.height};
  for (Pair& pair : document.pairs) {
    pair.source = scale * pair.source;
    pair.target = scale * pair.target;
  }
  document.options.shape *= std::sqrt(determinant(scale));
  document.options.spacing *= std::sqrt(determinant(scale));
  document.options.outlier_distance *= std::sqrt(determinant(scale));
  return document;
}

}  // namespace rubbersheet
