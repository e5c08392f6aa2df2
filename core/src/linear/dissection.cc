#include "linear/dissection.h"

#include <numeric>
#include <utility>

#include "geometry/box.h"

namespace rubbersheet {
namespace {

class Dissector {
 public:
  Dissector(const SparseRows& matrix, std::span<const Point> places)
      : matrix_(matrix), places_(places), mark_(places.size()) {}

  std::vector<Front> run() && {
    std::vector<std::uint32_t> all(places_.size());
    std::iota(all.begin(), all.end(), 0);
    split(all);
    find_couplings();
    return std::move(fronts_);
  }

 private:
  std::size_t split(std::span<std::uint32_t> points) {
    constexpr std::size_t kLeaf = 48;
    Front front;
    if (points.size() > kLeaf) {
      Box box;
      for (const std::uint32_t i : points) box.add(places_[i]);
      const auto axis = box.size().x > box.size().y ? &Point::x : &Point::y;
      const std::size_t half = points.size() / 2;
      std::ranges::nth_element(points, points.begin() + static_cast<std::ptrdiff_t>(half), {},
                               [&](std::uint32_t i) { return std::pair(places_[i].*axis, i); });
      const std::span<std::uint32_t> second = points.subspan(half);
      const std::size_t stamp = ++stamp_;
      for (const std::uint32_t i : second) mark_[i] = stamp;
      const auto cut = std::ranges::partition(points.first(half), [&](std::uint32_t i) {
        return std::ranges::none_of(
            matrix_.rows[i], [&](const auto& entry) { return mark_[entry.column] == stamp; });
      });
      // A front needs an unknown of its own, even where nothing crosses the cut.
      const std::size_t inside = std::min(half - 1, half - cut.size());
      if (inside > 0) front.children.push_back(split(points.first(inside)));
      front.children.push_back(split(second));
      points = points.subspan(inside, half - inside);
    }
    front.own.assign(points.begin(), points.end());
    fronts_.push_back(std::move(front));
    return fronts_.size() - 1;
  }

  void find_couplings() {
    std::vector<std::size_t> turn(places_.size());
    std::size_t next = 0;
    for (const Front& front : fronts_) {
      for (const std::uint32_t i : front.own) turn[i] = next++;
    }
    for (Front& front : fronts_) {
      const std::size_t stamp = ++stamp_;
      const auto couple = [&](std::uint32_t i) {
        if (turn[i] > turn[front.own.back()] && std::exchange(mark_[i], stamp) != stamp)
          front.rest.push_back(i);
      };
      for (const std::size_t child : front.children)
        std::ranges::for_each(fronts_[child].rest, couple);
      for (const std::uint32_t i : front.own) {
        for (const SparseRows::Entry& entry : matrix_.rows[i]) couple(entry.column);
      }
      std::ranges::sort(front.rest, {}, [&](std::uint32_t i) { return turn[i]; });
    }
  }

  const SparseRows& matrix_;
  std::span<const Point> places_;
  std::vector<std::size_t> mark_;
  std::size_t stamp_ = 0;
  std::vector<Front> fronts_;
};

}  // namespace

std::vector<Front> dissect(const SparseRows& matrix, std::span<const Point> places) {
  return Dissector(matrix, places).run();
}

}  // namespace rubbersheet
