// Finding pairs in two pictures automatically.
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
  /// In the coordinates of the two rectangles, the most precise first. A pair's weight estimates
  /// the inverse of its variance, relative to the others.
  std::vector<Pair> pairs;
  /// The median distance, in source pixels, between the pairs and a smooth warp through them. It
  /// measures their scatter. An error that neighbouring pairs share does not show in it.
  double error = 0;
  /// The share of the pictures' overlap that lies among the pairs, from 0 to 1.
  double coverage = 0;
  /// What the user should know, such as that much of the overlap is not covered.
  std::vector<std::string> notices = {};
  /// One for each of `notices`.
  std::vector<Code> notice_codes = {};
};

/// Pairs that take `source` onto `target`. If the pictures do not match, the error has the code
/// error_codes::kNoMatch, and says why.
RUBBERSHEET_API Result<Matching> find_pairs(const Features& source, const Features& target,
                                            const FitContext& context = {});

/// The same, starting from pairs that the user placed, however roughly. If two or more are in use,
/// they guide the search. The found pairs get higher weights than the user's, in proportion to how
/// much more precise they are. A notice names the user's pair that disagrees most, if it is far
/// off.
RUBBERSHEET_API Result<Matching> find_more_pairs(const Features& source, const Features& target,
                                                 std::span<const Pair> known,
                                                 const FitContext& context = {});

/// Returns all of `kept`, followed by the pairs of `found` that do not lie close to a kept one. So
/// a second search only fills gaps, and a pair that was turned off does not come back.
RUBBERSHEET_API std::vector<Pair> kept_and_new(std::span<const Pair> kept,
                                               std::span<const Pair> found);
/// One line that says what kept_and_new() did, given the sizes of `kept` and of its result.
RUBBERSHEET_API std::string summary_of_kept(std::size_t kept, std::size_t all);

/// The point of one picture that corresponds to a point of the other.
struct Twin {
  Point place;
  /// True if the pictures' detail was matched there. Otherwise it is only the warp's prediction.
  bool seen = false;
};

/// Finds where a point of one picture lies in the other. The detail around it is looked for within
/// about a twentieth of the picture of where `warp` puts it, which takes milliseconds. Empty if the
/// warp does not map the point. If memory runs out, the twin is only where the warp puts it.
RUBBERSHEET_API std::optional<Twin> twin_in_source(const Features& source, const Features& target,
                                                   const Warp& warp, Point in_target);
RUBBERSHEET_API std::optional<Twin> twin_in_target(const Features& source, const Features& target,
                                                   const Warp& warp, Point in_source);

/// One line: how many pairs, their error, and how much of the overlap they cover.
RUBBERSHEET_API std::string summary_of(const Matching& matching);

}  // namespace rubbersheet
