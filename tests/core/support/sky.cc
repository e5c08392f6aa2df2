#include "support/sky.h"

#include "geometry/box.h"

namespace rubbersheet::test {
namespace {

double corner_distance(const Rect& frame) { return length(Box::of(frame).size()) / 2; }

Matrix2 orientation_of(const Camera& camera) {
  const double c = camera.scale * std::cos(camera.turn);
  const double s = camera.scale * std::sin(camera.turn);
  return Matrix2{c, -s, s, c} * Matrix2{camera.mirrored ? -1.0 : 1.0, 0, 0, 1};
}

void add_light(Picture& picture, Point centre, double flux, double blur) {
  const int reach = static_cast<int>(5 * blur) + 1;
  const Rect area = intersection(
      picture.rect, {static_cast<int>(centre.x) - reach, static_cast<int>(centre.y) - reach,
                     2 * reach + 1, 2 * reach + 1});
  const auto share = [&](int pixel, double middle) {
    const double k = 1 / (std::sqrt(2.0) * blur);
    return (std::erf(k * (pixel + 1 - middle)) - std::erf(k * (pixel - middle))) / 2;
  };
  std::vector<double> columns;
  for (int x = area.x; x < area.right(); ++x) columns.push_back(share(x, centre.x));
  for (int y = area.y; y < area.bottom(); ++y) {
    const double in_row = flux * share(y, centre.y);
    for (int x = area.x; x < area.right(); ++x)
      picture.at(x, y)[0] += static_cast<float>(in_row * columns[x - area.x]);
  }
}

// A ragged dark skyline over the lowest quarter, with lights in it.
void add_trees(Picture& picture, Random& random) {
  const Rect& frame = picture.rect;
  double top = 0.75 * frame.height;
  for (int x = frame.x; x < frame.right(); ++x) {
    top = std::clamp(top + random.between(-9, 9), 0.65 * frame.height, 0.85 * frame.height);
    for (int y = frame.y + static_cast<int>(top); y < frame.bottom(); ++y)
      picture.at(x, y)[0] = -60;
  }
  for (int i = 0; i < 150; ++i) {
    add_light(
        picture,
        random.in({frame.x, frame.bottom() - frame.height / 7, frame.width, frame.height / 7}),
        random.between(500, 30'000), 1.3);
  }
}

void add_hot_pixels(Picture& picture, const Camera& camera, Random& random) {
  for (int i = 0; i < camera.hot_pixels; ++i) {
    const Rect& frame = camera.frame;
    const Point p = random.in({frame.x + 1, frame.y + 1, frame.width - 2, frame.height - 2});
    const double height = 10 * std::pow(300, random.between(0, 1));
    for (int k = 0; k < 9; ++k) {
      const int dx = k % 3 - 1;
      const int dy = k / 3 - 1;
      const double share = k == 4 ? 1 : camera.soft_hot_pixels ? 0.5 / (dx * dx + dy * dy) : 0;
      picture.at(static_cast<int>(p.x) + dx, static_cast<int>(p.y) + dy)[0] +=
          static_cast<float>(share * height);
    }
  }
}

void add_bad_columns(Picture& picture, int count, Random& random) {
  for (int i = 0; i < count; ++i) {
    const Point top = random.in(picture.rect);
    const double height = 10 * std::pow(100, random.between(0, 1));
    for (int y = static_cast<int>(top.y); y < picture.rect.bottom(); ++y)
      picture.at(static_cast<int>(top.x), y)[0] +=
          static_cast<float>(height * random.between(0.7, 1.3));
  }
}

}  // namespace

Point Camera::to_sky(Point pixel) const {
  const Point offset = pixel - Box::of(frame).centre();
  const double stretch = 1 + barrel * dot(offset, offset) / std::pow(corner_distance(frame), 2);
  return pointing + inverse(orientation_of(*this)) * (stretch * offset);
}

Point Camera::to_pixel(Point sky) const {
  const Point ideal = orientation_of(*this) * (sky - pointing);
  const double k = barrel * dot(ideal, ideal) / std::pow(corner_distance(frame), 2);
  double share = 1;  // By Newton's method, share + k share³ = 1.
  for (int i = 0; i < 12 && k != 0; ++i)
    share -= (share + k * std::pow(share, 3) - 1) / (1 + 3 * k * share * share);
  return Box::of(frame).centre() + share * ideal;
}

DrawnSky::DrawnSky(unsigned seed, int count) : random_(seed) {
  // Each tenfold step in brightness leaves a tenth of the stars. The faintest stand 10 deviations
  // above the noise.
  for (int i = 0; i < 16 * count; ++i)
    stars_.push_back({random_.in({-2000, -1500, 4000, 3000}), 110 / random_.between(1e-3, 1)});
}

Picture DrawnSky::seen_by(const Camera& camera) {
  Picture picture(camera.frame);
  const int steps = 1 + static_cast<int>(2 * length(camera.trail));
  for (const Light& star : stars_) {
    const Point p = camera.to_pixel(star.place);
    if (!Box::of(camera.frame).grown(40).contains(p)) continue;
    for (int i = 0; i < steps; ++i)
      add_light(picture, p + ((i + 0.5) / steps - 0.5) * camera.trail, star.flux / steps,
                camera.blur);
  }
  const Rect& frame = camera.frame;
  for (int y = frame.y; y < frame.bottom() && camera.glow > 0; ++y) {
    for (int x = frame.x; x < frame.right(); ++x) {
      const Point p = camera.to_sky({x + 0.5, y + 0.5});
      const double nebula =
          std::exp(-dot(p, p) / 4e4) * (2 + std::sin(p.x / 23) * std::cos(p.y / 31 + p.x / 57));
      picture.at(x, y)[0] += static_cast<float>(camera.glow * (nebula + 1.0 * y / frame.height));
    }
  }
  Random sensor(camera.sensor);
  if (camera.trees) add_trees(picture, sensor);
  add_hot_pixels(picture, camera, sensor);
  add_bad_columns(picture, camera.bad_columns, sensor);
  for (Pixel& pixel : picture.pixels) {
    // A count is a tenth of the sky's noise, and the light's own noise grows with its root.
    const double noisy = pixel[0] + std::sqrt(1 + std::max(0.0F, pixel[0]) / 20) * random_.normal();
    const auto value =
        static_cast<float>(std::round(10 * (100 + std::min(noisy, camera.full_well))) / 65535);
    pixel = {value, value, value, 1};
  }
  return picture;
}

Result<Matching> match_as_stars(const Picture& source, const Picture& target, int threads) {
  const auto features = [&](const Picture& picture) {
    return value_of(
        find_features(picture.view(), picture.rect, Subject::stars, {.threads = threads}));
  };
  return find_pairs(features(source), features(target), {.threads = threads});
}

double error_over_overlap(const Matching& matching, const Camera& source, const Camera& target) {
  const Warp warp = fitted(matching.pairs, options_of("model=auto"));
  double sum = 0;
  double count = 0;
  for (int y = target.frame.y; y <= target.frame.bottom(); y += 25) {
    for (int x = target.frame.x; x <= target.frame.right(); x += 25) {
      const Point p{1.0 * x, 1.0 * y};
      const Point truth = source.to_pixel(target.to_sky(p));
      if (!Box::of(source.frame).contains(truth)) continue;
      sum += std::pow(distance(source_of(warp, p), truth), 2);
      ++count;
    }
  }
  return std::sqrt(sum / count);
}

std::vector<Code> codes_when_stopped_once(
    const std::function<Result<Matching>(const FitContext&)>& work,
    const std::function<bool()>& stop) {
  std::vector<Code> codes;
  while (codes.size() < 20) {
    std::size_t calls = 0;
    const Result<Matching> result =
        work({.threads = 1, .progress = [&](double) { return calls++ != codes.size() || stop(); }});
    if (calls <= codes.size()) break;
    codes.push_back(result ? Code{} : result.error().code);
  }
  return codes;
}

}  // namespace rubbersheet::test
