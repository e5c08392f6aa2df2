#include "editor/document.h"

#include <sstream>
#include <utility>

#include "editor/errors.h"
#include "rubbersheet/region.h"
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
  for (Pair& pin : border_pins_of(document, layer)) {
    pin.name = name;
    document.pairs.push_back(pin);
  }
  document.options.pin = Pin::none;
}

}  // namespace

std::vector<Pair> border_pins_of(const Document& document, const Rect& layer) {
  const Result<std::vector<Pair>> pins =
      throw_if_fault(pins_of_fit(document.pairs, document.options, layer));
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

LayerMove layer_grown(const Rect& layer, const Rect& grown) {
  return {layer, {0, 0, grown.width, grown.height}, {.shift = {-1.0 * grown.x, -1.0 * grown.y}}};
}

Options to_stored(const Document& document, const Rect& layer) {
  Options stored = to_merged(document, layer);
  stored.points_size = size_text(layer);
  return stored;
}

Options to_merged(const Document& document, const Rect& layer) {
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

bool is_stored_form(const Options& options) { return options.points.starts_with(kLayerComment); }

Result<Reopened> from_stored(const Options& stored, const std::optional<Rect>& layer) {
  const Result<PointSet> points = throw_if_fault(load_points(stored));
  if (!points) return points.error();
  const Result<Placed> placed = throw_if_fault(place_points(points->pairs, stored, layer));
  if (!placed) return placed.error();
  Reopened reopened{{placed->pairs, without_points(placed->options)}, {}};
  if (!is_stored_form(stored)) return reopened;

  std::istringstream words(stored.points.substr(kLayerComment.size(), 80));
  words.imbue(std::locale::classic());
  Rect was;
  std::string key;
  std::string pin;
  if (!(words >> was.width >> was.height >> key >> pin) || was.empty()) return reopened;
  reopened.layer = was;
  const std::span<const Choice> pins = find_option("pin")->choices;
  const auto choice = std::ranges::find(pins, pin, &Choice::name);
  if (choice != pins.end() && choice != pins.begin()) {
    reopened.document.options.pin = static_cast<Pin>(choice - pins.begin());
    std::erase_if(reopened.document.pairs, [](const Pair& pair) { return pair.name == kPinName; });
  }
  return reopened;
}

bool is_same_region(const std::string& a, const std::string& b) {
  if (a == b) return true;
  const Result<std::vector<Ring>> one = read_region(a);
  const Result<std::vector<Ring>> other = read_region(b);
  return one && other && std::ranges::equal(*one, *other, [](const Ring& p, const Ring& q) {
           return std::ranges::equal(p, q, [](Point u, Point v) { return distance(u, v) < 1e-6; });
         });
}

bool is_same_warp(const Document& a, const Document& b) {
  const auto same_option = [&](const OptionSpec& spec) {
    if (&spec == find_option("region")) return is_same_region(a.options.region, b.options.region);
    const Value one = spec.get(a.options);
    const Value other = spec.get(b.options);
    const double* real = std::get_if<double>(&one);
    return spec.stage != Stage::fit || one == other ||
           (real != nullptr && std::abs(*real - std::get<double>(other)) < 1e-6 * std::abs(*real));
  };
  const auto same_pair = [](const Pair& one, const Pair& other) {
    return one.in_use() == other.in_use() && one.weight == other.weight &&
           distance(one.source, other.source) + distance(one.target, other.target) < 1e-6;
  };
  return std::ranges::all_of(option_table(), same_option) &&
         std::ranges::equal(a.pairs, b.pairs, same_pair);
}

// Swapping both the pairs' ends and the direction fits the same function, and reads it the other
// way.
Document inverse_document(Document document, const Rect& layer) {
  write_out_pins(document, layer, "");
  Options& options = document.options;
  document.pairs = with_amount(document.pairs, std::exchange(options.amount, 1));
  for (Pair& pair : document.pairs) {
    std::swap(pair.source, pair.target);
    std::swap(pair.has_source, pair.has_target);
  }
  options.direction =
      options.direction == Direction::forward ? Direction::backward : Direction::forward;
  return document;
}

Document for_moved_layer(Document document, const LayerMove& move) {
  const Matrix2& m = move.move.linear;
  const bool upright = m.xy == 0 || m.xx == 0;
  Options& options = document.options;
  if (!upright || moved_rect(move.from, move.move) != move.to)
    write_out_pins(document, move.from, "");
  if (options.extent == Extent::custom) {
    if (options.width == 0) options.width = move.from.width;
    if (options.height == 0) options.height = move.from.height;
  }
  // Once the layer is stretched, a rotation is no longer a similarity transform.
  const bool stretches =
      length(m * Point{1, 0}) != length(m * Point{0, 1}) && upright &&
      !same_proportions(move.from, m.xy == 0 ? move.to : Rect{0, 0, move.to.height, move.to.width});
  if (stretches && options.model == Model::similarity &&
      std::ranges::count_if(document.pairs, &Pair::in_use) >= 3) {
    options.model = Model::affine;
    options.mirror = false;
  }
  Placed moved = moved_with(move.move, document.pairs, options);
  return {std::move(moved.pairs), std::move(moved.options), document.followed};
}

Document for_enlarged_layer(Document document, const Rect& old_layer, const Rect& new_layer) {
  if (new_layer == old_layer) return document;
  return for_moved_layer(std::move(document), layer_grown(old_layer, new_layer));
}

Document aligned_document(std::vector<Pair> found, const Rect& layer, const Rect& reference,
                          Options options) {
  for (Pair& pair : found) pair.target = pair.target + Point{1.0 * reference.x, 1.0 * reference.y};
  release_border(options);
  for (const OptionSpec& spec : option_table()) {
    if (spec.stage == Stage::fit) spec.set(options, spec.default_value());
  }
  options.model = Model::automatic;
  if (options.extent != Extent::fit) cover_with_output(options, layer, reference);
  return {std::move(found), std::move(options)};
}

void release_border(Options& options) {
  if (std::exchange(options.pin, Pin::none) != Pin::none && options.abyss_policy == Abyss::clamp)
    options.abyss_policy = Abyss::none;
}

void set_enlarging(Options& options, bool enlarges) {
  options.extent = enlarges ? Extent::fit : Extent::input;
  if (enlarges && options.abyss_policy == Abyss::clamp) options.abyss_policy = Abyss::none;
  if (!enlarges && options.abyss_policy == Abyss::none && options.pin != Pin::none)
    options.abyss_policy = Abyss::clamp;
}

void set_output(Options& options, const Rect& rect) {
  options.extent = rect.empty() ? Extent::input : Extent::custom;
  options.x = rect.x;
  options.y = rect.y;
  options.width = rect.width;
  options.height = rect.height;
}

void cover_with_output(Options& options, const Rect& layer, const Rect& wanted) {
  const Rect both = hull(layer, wanted);
  set_output(options, both == layer ? Rect{} : both);
}

}  // namespace rubbersheet
