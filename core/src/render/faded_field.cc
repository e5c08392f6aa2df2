#include "render/faded_field.h"

namespace rubbersheet {
namespace {

class FadedField final : public Field {
 public:
  FadedField(std::shared_ptr<const ConfinedMap> map, double step, double tolerance)
      : map_(std::move(map)),
        fade_(map_->confinement().fades[0]),
        free_(make_field(map_->free(), step, tolerance)),
        step_(step) {}

  void fill(const Cell& tile, TileCoordinates& out) const override {
    const Point first = step_ * Point{tile.x + 0.5, tile.y + 0.5};
    const Box box = tile.box(step_);
    const Outline& outline = fade_.depth().outline();
    const double amount = map_->confinement().amount;
    const double deep = fade_.depth().feather() + length(box.size()) / 2;
    std::array<double, std::size_t{kTile} * kTile> shares;
    if (map_->motion_in(box) == Motion::none) {
      shares.fill(0);
    } else {
      free_->fill(tile, out);
      if (amount == 1 && outline.distance_from(box.centre(), deep).value >= deep) return;
      fade_.fill_grid(first, step_, kTile, shares.data());
    }
    for (int row = 0; row < kTile; ++row) {
      for (int column = 0; column < kTile; ++column) {
        const Point own = step_ * Point{tile.x + column + 0.5, tile.y + row + 0.5};
        const double share = amount * shares[row * kTile + column];
        const std::ptrdiff_t i = TileCoordinates::index(column, row);
        out.x[i] = share == 0 ? own.x : own.x + share * (out.x[i] - own.x);
        out.y[i] = share == 0 ? own.y : own.y + share * (out.y[i] - own.y);
      }
    }
  }

  double work_at(int x, int y, bool carefully) const override {
    // The pixels of a row or a square share most of their queries.
    constexpr double kShared = 8;
    const Outline& outline = fade_.depth().outline();
    if (!outline.contains(step_ * Point{x + 0.5, y + 0.5})) return 0;
    return free_->work_at(x, y, carefully) + outline.work() / kShared;
  }

 private:
  std::shared_ptr<const ConfinedMap> map_;
  const Fade& fade_;
  std::unique_ptr<Field> free_;
  double step_;
};

}  // namespace

std::unique_ptr<Field> make_faded_field(std::shared_ptr<const ConfinedMap> map, double step,
                                        double tolerance) {
  return std::make_unique<FadedField>(std::move(map), step, tolerance);
}

}  // namespace rubbersheet
