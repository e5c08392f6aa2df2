#include "rubbersheet/message.h"
#include "support/meaning.h"

namespace rubbersheet::test {
namespace {

class JobMaker {
 public:
  explicit JobMaker(unsigned seed) : random_(seed), seed_(seed) {}

  Job make() {
    const std::vector<std::string> models = every("model");
    const std::string model = chance(0.25) ? models[0] : one_of(models);
    job_.settings = model;
    // Every twelfth job is large, unless its model would take seconds.
    const bool slow = contains(model, "surface") || contains(model, "spline-");
    const double most = seed_ % 12 == 0 ? (slow ? 200 : 3000) : seed_ % 3 == 0 ? 120 : 30;
    const int count = static_cast<int>(random_.between(0.4, 1) * most);
    const int width = 40 * static_cast<int>(std::sqrt(count) + random_.between(4, 10));
    job_.input = {chance(0.2) ? -70 : 0, 0, width, 3 * width / 4};
    spacing_ = std::sqrt(1.0 * job_.input.width * job_.input.height / count);
    place_pairs(count);
    const bool pinned = chance(0.25);
    if (!pinned) move_targets();
    choose_options(count, pinned);
    return job_;
  }

 private:
  bool chance(double share) { return random_.between(0, 1) < share; }
  template <class T>
  T one_of(const std::vector<T>& values) {
    return values[static_cast<std::size_t>(random_.between(0, static_cast<double>(values.size())))];
  }
  Pair& any_pair() {
    return job_.pairs[static_cast<std::size_t>(
        random_.between(0, static_cast<double>(job_.pairs.size())))];
  }
  // Only what has an effect, so that every notice means something.
  void set(const std::string& option, const std::string& value) {
    if (find_option(option)->applies(options_of(job_.settings)))
      job_.settings += ' ' + option + '=' + value;
  }

  void place_pairs(int count) {
    job_.pairs = grid_pairs(count, job_.input, 0.03, seed_);
    const double bend = 0.02 * job_.input.width;
    for (Pair& pair : job_.pairs)
      pair.target.x += bend * std::sin(4 * pair.source.y / job_.input.height);
    // A pair that passes its neighbour makes a fold.
    if (chance(0.5)) any_pair().target.x += random_.between(1.1, 1.7) * spacing_;
    if (chance(0.3)) {
      for (Pair& pair : job_.pairs) pair.weight = random_.between(0.2, 5);
    }
    if (chance(0.15)) any_pair().weight = 1e12;
    for (int exact = chance(0.4) ? one_of<int>({1, 1, 2, 3, 6}) : 0; exact > 0; --exact)
      any_pair().weight = kExact;
  }

  void move_targets() {
    scale_ = one_of<double>({1, 1, 1, 0.4, 3, 1e-5});
    if (scale_ < 0.01) job_.target_pixel = scale_;
    const double angle = chance(0.3) ? random_.between(-3, 3) : 0;
    const Matrix2 turn{std::cos(angle), -std::sin(angle), std::sin(angle), std::cos(angle)};
    const Point shift = chance(0.6) ? random_.jitter(scale_ < 0.01 ? 90 : 5000) : Point{};
    moved_ = scale_ != 1 || angle != 0 || shift != Point{};
    for (Pair& pair : job_.pairs) pair.target = shift + scale_ * (turn * pair.target);
  }

  void choose_options(int count, bool pinned) {
    const bool forward = chance(0.3);
    if (forward) set("direction", "forward");
    if (pinned) set("pin", one_of<std::string>({"corners", "edges"}));
    if (chance(0.6)) {
      set("kernel",
          one_of<std::string>({"linear", "cubic", "multiquadric", "gaussian", "exponential",
                               "wendland-c2", "wendland-c2", "wendland-c4"}));
    }
    if (contains(job_.settings, "wendland") && chance(0.5))
      set("shape", exact_text(one_of<double>({0.3, 2, 4}) * spacing_ * (forward ? 1 : scale_)));
    if (count > 25) set("degree", one_of<std::string>({"2", "3"}));
    set("falloff", one_of<std::string>({"2", "2", "3"}));
    if (!moved_ && chance(0.5)) set("affine-part", "0");
    if (chance(0.3)) set("smoothing", one_of<std::string>({"1e-4", "0.01", "1"}));
    if (chance(0.15) && count < 200) set("tune", "smoothing");
    if (chance(0.3))
      set("centres", std::to_string(std::lround(random_.between(4, std::min(count, 150)))));
    if (chance(0.2)) set("reject-outliers", "1");
    if (chance(0.3)) set("prevent-folds", "1");
    if (!moved_ && chance(0.2)) set("amount", one_of<std::string>({"0.5", "-1", "2"}));
  }

  Random random_;
  unsigned seed_;
  Job job_;
  double spacing_ = 0;
  double scale_ = 1;
  bool moved_ = false;
};

}  // namespace

Job random_job(unsigned seed) { return JobMaker(seed).make(); }

}  // namespace rubbersheet::test
