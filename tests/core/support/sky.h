// Drawn night skies, whose truth is exact, and helpers for the tests of matching.
#pragma once

#include "rubbersheet/match.h"
#include "support/samples.h"

namespace rubbersheet::test {

/// How one picture sees the sky.
struct Camera {
  Rect frame{0, 0, 1000, 750};
  /// The place in the sky at the picture's centre.
  Point pointing = {};
  double turn = 0;
  double scale = 1;
  bool mirrored = false;
  /// The share by which the corners are drawn in.
  double barrel = 0;
  /// The stars' standard deviation, and how far each moves during the exposure, in pixels.
  double blur = 1.3;
  Point trail = {};
  /// Cameras with the same `sensor` have the same hot pixels and the same trees.
  unsigned sensor = 1;
  int hot_pixels = 0;
  /// As after demosaicing: each is spread over 3 x 3 pixels.
  bool soft_hot_pixels = false;
  /// Each is bright from some row down, and unevenly so.
  int bad_columns = 0;
  bool trees = false;
  /// Sky glow and a nebula, in deviations of the noise.
  double glow = 0;
  /// Where values are clipped, in the same unit.
  double full_well = 6000;

  Point to_sky(Point pixel) const;
  Point to_pixel(Point sky) const;
};

class DrawnSky {
 public:
  /// `count` stars fall in a picture of the default frame and scale, on average.
  DrawnSky(unsigned seed, int count);

  /// `flux` is in deviations of the noise.
  void add_star(Point place, double flux) { stars_.push_back({place, flux}); }

  /// Dim, linear and noisy. The noise is new each time.
  Picture seen_by(const Camera& camera);

 private:
  struct Light {
    Point place;
    double flux;
  };

  Random random_;
  std::vector<Light> stars_;
};

Result<Matching> match_as_stars(const Picture& source, const Picture& target, int threads = 0);

/// The RMS error in source pixels, over the whole overlap, of `model=auto` fitted to the pairs.
double error_over_overlap(const Matching& matching, const Camera& source, const Camera& target);

/// The error's message if it has this code, and otherwise what is wrong.
template <class T>
std::string refusal_of(const Result<T>& result, Code code = error_codes::kNoMatch) {
  if (result || result.error().code == code) return error_of(result);
  return "an error with the code '" + std::string(result.error().code.name) + "'";
}

/// Runs `work` on one thread again and again. In the nth run, the nth call of `progress` alone is
/// answered by `stop`. Returns the code of each run's error, for the first 20 calls or as many as
/// there are. A run that succeeds although it was stopped gives an empty code.
std::vector<Code> codes_when_stopped_once(
    const std::function<Result<Matching>(const FitContext&)>& work,
    const std::function<bool()>& stop);

}  // namespace rubbersheet::test
