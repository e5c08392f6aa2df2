#include "render/fold_census.h"

namespace rubbersheet {
namespace {

constexpr std::size_t kPlacesInAPart = 256;

// A second root that is the right way up lies beyond a reversed layer at least as wide, which is
// large enough for the grid, or else lies between neighbouring points.
std::vector<Point> places_to_count(const Map& function) {
  constexpr int kAcross = 32;
  constexpr std::size_t kMostRough = 20'000;
  std::vector<Point> places = function.singular_points();
  if (places.size() < 2 || places.size() > kMostRough) return {};
  const Box bounds = Box::around(places);
  const Box box = bounds.grown(length(bounds.size()) / 4);
  for (Point& p : places) p.x += length(bounds.size()) / 1e5;
  for (int row = 0; row <= kAcross; ++row) {
    for (int column = 0; column <= kAcross; ++column)
      places.push_back(box.at(1.0 * column / kAcross, 1.0 * row / kAcross));
  }
  return places;
}

}  // namespace

FoldCensus::FoldCensus(const Map& function)
    : function_(function),
      places_(places_to_count(function)),
      parts_((places_.size() + kPlacesInAPart - 1) / kPlacesInAPart) {}

bool FoldCensus::finds_fold() const {
  if (places_.empty()) return true;
  if (upright_ > places_.size()) {
    for (std::size_t part = parts_taken_++; part < parts_.size(); part = parts_taken_++)
      upright_in(part);
    std::size_t upright = 0;
    for (std::size_t part = 0; part < parts_.size(); ++part) upright += upright_in(part);
    upright_ = upright;
  }
  return upright_ != 0 && upright_ != places_.size();
}

// Waits for a thread that is counting this part.
std::size_t FoldCensus::upright_in(std::size_t part) const {
  const std::lock_guard lock(parts_[part].counting);
  if (!parts_[part].upright) {
    const auto rest = std::span(places_).subspan(part * kPlacesInAPart);
    parts_[part].upright = static_cast<std::size_t>(
        std::ranges::count_if(rest.first(std::min(rest.size(), kPlacesInAPart)), [this](Point p) {
          const Jet local = function_.jet_at(p);
          return is_finite(local.value) && determinant(local.jacobian) > 0;
        }));
  }
  return *parts_[part].upright;
}

}  // namespace rubbersheet
