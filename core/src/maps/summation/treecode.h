// A treecode with Chebyshev interpolation, in the manner of the black-box fast multipole method
// (Fong and Darve, 2009), but with local expansions only. A quadtree splits a sum over centres into
// a polynomial for the distant ones, which each cell hands down to its children, and a short list
// of near ones.
//
// Cells are made when they are first asked for. Each depends only on its parent, so no value
// depends on the order of the queries.
#pragma once

#include <atomic>
#include <cstdint>
#include <memory>
#include <mutex>

#include "geometry/box.h"
#include "maps/summation/chebyshev.h"

namespace rubbersheet {

/// From this many cell widths away, degree 7 gives a kernel to a relative error of 34⁻⁸, which is
/// as good as the rounding of a long sum. Such a centre is therefore far at any tolerance.
inline constexpr double kWellSeparated = 8;

/// What a Treecode sums: a term for each centre.
class Summand {
 public:
  /// The separation() of a centre whose support ends within the cell.
  static constexpr double kOnSupportEdge = -1;

  virtual ~Summand() = default;

  /// The distance from `box` to the nearest singularity of the centre's term, in widths of the box.
  /// Infinite if the term is 0 throughout the box.
  virtual double separation(const Centre& centre, const Box& box) const = 0;
  virtual void accumulate(const CentreColumns& centres, const PointBatch& batch,
                          std::span<BatchValues> channels) const = 0;
  /// Whether a polynomial represents the sum of some centres well enough. `channels` holds that sum
  /// at the nodes of `box`, and the centres have a separation of at least `gap`.
  virtual bool is_accurate(std::span<const Patch::Values> /*channels*/, const Box& /*box*/,
                           double /*gap*/) const {
    return false;
  }
  /// A cell with no more near centres than this is not divided.
  virtual std::size_t leaf_size() const { return 32; }
  /// Which terms of the far polynomials a batch needs.
  virtual Degrees degrees() const { return Degrees::all; }
};

class Treecode {
 public:
  static constexpr std::size_t kMostChannels = 12;

  struct Leaf {
    Box box;
    /// Chebyshev coefficients for each channel. Empty if no centre is far.
    std::vector<Patch::Values> far;
    CentreColumns near;

    /// The far centres' sums and their gradients. It leaves `out` alone if there are none.
    void far_at(Point p, Dual* out) const;
    /// The same added to the near ones' sum, for a tree of at most kChannels.
    SumAtPoint with_far(SumAtPoint sum, Point p) const;
  };

  /// `summand` and `centres` must outlive the tree.
  Treecode(const Summand& summand, std::span<const Centre> centres, std::size_t channels);
  ~Treecode();

  /// Safe from several threads. Null if `p` is not finite or is extremely far from the centres.
  const Leaf* leaf_at(Point p) const;

  /// Calls `use(leaf, batch, channels)` for batches that hold the finite points of `run`.
  /// `channels` has the sums of the leaf's far centres, or 0 where the leaf is null. A point on the
  /// edge between two leaves gets either, so only equal runs are sure to give equal bits.
  template <class Use>
  void for_each_leaf(std::span<Jet> run, const Use& use) const {
    const auto serve = [&](const Leaf* leaf, const PointBatch& batch) {
      alignas(64) std::array<BatchValues, kMostChannels> all;
      const std::span<BatchValues> channels = std::span(all).first(channels_);
      if (leaf == nullptr || leaf->far.empty()) {
        std::ranges::fill(channels, BatchValues{});
      } else {
        evaluate_chebyshev(leaf->far, summand_.degrees(), leaf->box, batch, channels.data());
      }
      use(leaf, batch, channels);
    };
    for_each_batch(run, [&](const PointBatch& batch) {
      for (BatchMembers waiting = batch.all_members(); waiting != 0;) {
        const int first = std::countr_zero(waiting);
        const Leaf* leaf = leaf_at(batch[first]);
        const BatchMembers members =
            (BatchMembers{1} << first) | (leaf != nullptr ? waiting & batch.within(leaf->box) : 0);
        if (members == batch.all_members()) return serve(leaf, batch);
        serve(leaf, batch.only(members));
        waiting ^= members;
      }
    });
  }

 private:
  struct Node;
  /// A node that is made once, by whichever thread needs it first.
  struct Slot {
    std::atomic<const Node*> ready = nullptr;
    std::mutex making;
    std::unique_ptr<const Node> node;
  };
  /// Each root is four times as wide as the one before, and serves the ring around it. This many
  /// reach from a crowd of points within a pixel to the end of the largest picture.
  static constexpr std::size_t kRoots = 12;

  const Node* root_at(Point p) const;
  const Node& child_at(const Node& node, Point p) const;
  const Node& node_in(Slot& slot, const Node* parent, const Box& box, int quadrant) const;
  void absorb(std::span<const std::uint32_t> candidates, Node& node) const;
  std::vector<Patch::Values> values_of(std::span<const std::uint32_t> members,
                                       const Box& box) const;
  CentreColumns columns_of(std::span<const std::uint32_t> members) const;
  bool should_divide(const Node& node) const;

  const Summand& summand_;
  std::span<const Centre> centres_;
  std::size_t channels_;
  Box first_root_;
  mutable std::array<Slot, kRoots> roots_;
};

}  // namespace rubbersheet
