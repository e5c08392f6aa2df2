// Finding pairs in two pictures, with nothing to set.
//
// The same pictures give the same pairs, whatever the thread count. Fitted with Model::automatic
// and no other option, the pairs give the alignment.
#pragma once

#include <memory>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "rubbersheet/options.h"
#include "rubbersheet/points.h"
#include "rubbersheet/render.h"
#include "rubbersheet/result.h"
#include "rubbersheet/warp.h"

namespace rubbersheet {

/// What the pictures show: `picture` is anything but a field of stars. Hosts store it as a number:
/// append values, never reorder them.
enum class Subject { automatic, stars, picture };

/// The subjects' names and labels, in the enum's order.
RUBBERSHEET_API std::span<const Choice> subjects();

/// What matching needs of one picture. It is immutable, cheap to copy and safe to share
/// between threads, so a reference is read once for any number of pictures. Unless the subject is
/// `stars`, it holds a grey copy of up to 64 megapixels.
class RUBBERSHEET_API Features {
 public:
  /// Private to the library.
  struct State;
  explicit Features(std::shared_ptr<const State> state) : state_(std::move(state)) {}
  const State& state() const { return *state_; }

 private:
  std::shared_ptr<const State> state_;
};

/// Reads `rect` of `picture`, a strip at a time. Only the mean of red, green and blue counts, on
/// any scale, and the values as they are stored serve as well as linear light. Pixels that are not
/// opaque or not finite count as absent. `context.input` is not read.
RUBBERSHEET_API Result<Features> find_features(const PixelSource& picture, const Rect& rect,
                                               Subject subject = Subject::automatic,
                                               const FitContext& context = {});

struct Matching {
  /// In the coordinates of the two rectangles, the surest first. Weights say how sure.
  std::vector<Pair> pairs;
  /// The median distance, in source pixels, by which the other pairs miss each pair.
  double error = 0;
  /// The share of the pictures' overlap that lies among the pairs, from 0 to 1.
  double coverage = 0;
  /// What the user should know, such as that much of the overlap is not covered.
  std::vector<std::string> notices = {};
  /// One for each of `notices`.
  std::vector<Code> notice_codes = {};
};

/// Pairs that take `source` onto `target`. If the pictures do not match, the error says why.
RUBBERSHEET_API Result<Matching> find_pairs(const Features& source, const Features& target,
                                            const FitContext& context = {});

/// The same, starting from pairs that the user placed, however roughly: two or more in use lead the
/// search. The pairs that were found outweigh them as far as they are more exact. A notice names
/// one that disagrees.
RUBBERSHEET_API Result<Matching> find_more_pairs(const Features& source, const Features& target,
                                                 std::span<const Pair> known,
                                                 const FitContext& context = {});

/// All of `kept`, then those of `found` for which none of them stands already. So a second search
/// only fills gaps, and a pair that was turned off does not come back.
RUBBERSHEET_API std::vector<Pair> kept_and_new(std::span<const Pair> kept,
                                               std::span<const Pair> found);
/// One line on what that did, from the sizes of `kept` and of its result.
RUBBERSHEET_API std::string summary_of_kept(std::size_t kept, std::size_t all);

struct Twin {
  Point place;
  /// True if the pictures show it there. Otherwise it is only where the warp leads.
  bool seen = false;
};

/// Where a place in one picture lies in the other: near where `warp` leads, if the detail around it
/// is found within about a twentieth of the picture. It takes milliseconds. Empty if the warp leads
/// nowhere.
RUBBERSHEET_API std::optional<Twin> twin_in_source(const Features& source, const Features& target,
                                                   const Warp& warp, Point in_target);
RUBBERSHEET_API std::optional<Twin> twin_in_target(const Features& source, const Features& target,
                                                   const Warp& warp, Point in_source);

/// One line: how many pairs, their error, and how much of the overlap they cover.
RUBBERSHEET_API std::string summary_of(const Matching& matching);

}  // namespace rubbersheet
