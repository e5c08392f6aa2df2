#include "support/samples.h"

#include <numbers>
#include <sstream>

#include "maps/warp_state.h"
#include "render/field/field.h"

namespace rubbersheet::test {

double Random::between(double low, double high) {
  return low + (high - low) * (static_cast<double>(engine_()) + 0.5) / 0x1p32;
}

double Random::normal() {
  const double radius = std::sqrt(-2 * std::log(between(0, 1)));
  return radius * std::cos(between(0, 2 * std::numbers::pi));
}

Point Random::in(const Rect& rect) {
  return {between(rect.x, rect.right()), between(rect.y, rect.bottom())};
}

std::vector<Pair> grid_pairs(int count, const Rect& rect, double move, unsigned seed) {
  Random random(seed);
  const int across = static_cast<int>(std::ceil(std::sqrt(1.0 * count * rect.width / rect.height)));
  const int down = (count + across - 1) / across;
  const Point cell{1.0 * rect.width / across, 1.0 * rect.height / down};
  const double spacing = std::min(cell.x, cell.y);
  std::vector<Pair> pairs;
  for (int i = 0; i < count; ++i) {
    const int row = i / across;
    const Point source =
        Point{rect.x + (i % across + 0.5) * cell.x, rect.y + (row + 0.5) * cell.y} +
        random.jitter(0.25 * spacing);
    pairs.push_back({source, source + random.jitter(move * spacing)});
  }
  return pairs;
}

std::vector<Pair> clustered_pairs(const Rect& rect, unsigned seed) {
  std::vector<Pair> pairs;
  for (const Pair& group : grid_pairs(6, rect, 0.1, seed)) {
    for (const Pair& member : grid_pairs(12, {-10, -10, 20, 20}, 0.15, ++seed)) {
      pairs.push_back({group.source + member.source, group.target + member.target});
    }
  }
  return pairs;
}

std::vector<Pair> affine_pairs(const Matrix2& matrix, Point shift) {
  std::vector<Pair> pairs;
  for (const Point target : {Point{0, 0}, Point{100, 0}, Point{0, 100}, Point{100, 100}}) {
    pairs.push_back({matrix * target + shift, target});
  }
  return pairs;
}

std::vector<Pair> pairs_of(const std::string& text) { return value_of(parse_points(text)).pairs; }

Warp fitted(const std::vector<Pair>& pairs, const Options& options, const FitContext& context) {
  return value_of(fit(pairs, options, context));
}

Point source_of(const Warp& warp, Point target) {
  return warp.to_source(target).value_or(kNowhere);
}
Point target_of(const Warp& warp, Point source) {
  return warp.to_target(source).value_or(kNowhere);
}

std::string notices_of(const Warp& warp) {
  std::string text;
  for (const std::string& notice : warp.notices()) text += notice + '\n';
  return text;
}

bool contains(const std::string& text, const std::string& part) {
  return text.find(part) != std::string::npos;
}

Options options_of(const std::string& settings) {
  Options options;
  std::istringstream words(settings);
  for (std::string word; words >> word;) {
    const OptionSpec& spec = *find_option(word.substr(0, word.find('=')));
    const std::string text = word.substr(word.find('=') + 1);
    Value value = spec.default_value();
    if (!spec.choices.empty()) {
      const auto choice = std::ranges::find(spec.choices, text, &Choice::name);
      value = static_cast<int>(choice - spec.choices.begin());
    } else if (std::holds_alternative<std::string>(value)) {
      value = text;
    } else if (std::holds_alternative<double>(value)) {
      value = std::stod(text);
    } else {
      value = std::holds_alternative<int>(value) ? Value(std::stoi(text)) : Value(text == "1");
    }
    spec.set(options, value);
  }
  return options;
}

std::vector<std::string> every(const std::string& option) {
  std::vector<std::string> settings;
  for (const Choice& choice : find_option(option)->choices)
    settings.push_back(option + '=' + choice.name);
  return settings;
}

namespace {

// Unlike std::max, it does not lose a NaN.
void raise(double& worst, double value) {
  worst = std::isnan(value) ? kInfinity : std::max(worst, value);
}

}  // namespace

double worst_miss(const Warp& warp, const std::vector<Pair>& pairs) {
  double worst = 0;
  for (const Pair& pair : pairs) raise(worst, distance(source_of(warp, pair.target), pair.source));
  return worst;
}

double worst_jacobian_error(const Warp& warp, const Rect& region) {
  constexpr double kStep = 1e-3;
  Random random(11);
  double worst = 0;
  for (int i = 0; i < 100; ++i) {
    const Point p = random.in(region);
    for (const Point way : {Point{1, 0}, Point{0, 1}}) {
      const Point change = source_of(warp, p + kStep * way) - source_of(warp, p - kStep * way);
      raise(worst, distance(warp.jacobian(p).value_or(Matrix2{}) * way, (0.5 / kStep) * change));
    }
  }
  return worst;
}

double worst_round_trip(const Warp& warp, const Rect& region) {
  Random random(12);
  double worst = 0;
  for (int i = 0; i < 300; ++i) {
    const Point p = random.in(region);
    raise(worst, distance(target_of(warp, source_of(warp, p)), p));
  }
  return worst;
}

Picture::Picture(const Rect& area, Pixel colour)
    : rect(area), pixels(static_cast<std::size_t>(area.width) * area.height, colour) {}

std::size_t Picture::index(int x, int y) const {
  return static_cast<std::size_t>(y - rect.y) * rect.width + (x - rect.x);
}

MemoryImage Picture::view() const { return {const_cast<float*>(pixels.front().data()), rect}; }

Picture noise_picture(const Rect& rect, float least_alpha) {
  Random random(7);
  Picture picture(rect);
  for (Pixel& pixel : picture.pixels) {
    pixel[3] = static_cast<float>(random.between(least_alpha, 1));
    for (int c = 0; c < 3; ++c) pixel[c] = static_cast<float>(random.between(0, pixel[3]));
  }
  return picture;
}

Picture rendered(const Warp& warp, const Options& options, const Picture& input, const Rect& region,
                 int threads) {
  Picture output(region);
  MemoryImage sink = output.view();
  value_of(value_of(Renderer::create(warp, options, input.rect))
               .render(region, input.view(), sink, threads));
  return output;
}

double largest_difference(const Picture& a, const Picture& b) {
  double largest = 0;
  for (std::size_t i = 0; i < a.pixels.size(); ++i) {
    for (int c = 0; c < 4; ++c) {
      const double difference = std::abs(a.pixels[i][c] - b.pixels[i][c]);
      if (std::isnan(difference)) return difference;
      largest = std::max(largest, difference);
    }
  }
  return largest;
}

double worst_field_error(const Warp& warp, const Rect& region, double tolerance) {
  const auto field = make_field(warp.state().backward, 1, tolerance);
  const auto tile = std::make_unique<TileCoordinates>();
  double worst = 0;
  for (int top = region.y & -kTile; top < region.bottom(); top += kTile) {
    for (int left = region.x & -kTile; left < region.right(); left += kTile) {
      field->fill({left, top, kTile}, *tile);
      const Rect area = intersection(region, {left, top, kTile, kTile});
      for (int y = area.y; y < area.bottom(); ++y) {
        for (int x = area.x; x < area.right(); ++x) {
          const std::ptrdiff_t i = TileCoordinates::index(x - left, y - top);
          const Point got{tile->x[i], tile->y[i]};
          const Point exact = source_of(warp, {x + 0.5, y + 0.5});
          if (is_finite(got) != is_finite(exact)) return kInfinity;
          if (is_finite(got)) worst = std::max(worst, distance(got, exact));
        }
      }
    }
  }
  return worst;
}

}  // namespace rubbersheet::test
