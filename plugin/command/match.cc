// rubbersheet match
#include <iostream>

#include "commands.h"
#include "json.h"
#include "pictures/features.h"
#include "rubbersheet/message.h"

namespace rubbersheet::cli {
namespace {

Result<Picture> opened(const std::string& path) {
  Result<Picture> picture = open_picture(path);
  if (picture) std::ranges::for_each(picture->notices, tell);
  return picture;
}

Result<Features> features_in(const Result<Picture>& picture, Subject subject) {
  return picture ? features_of(*picture, subject) : picture.error();
}

struct Start {
  Features source;
  std::vector<Pair> pairs;
};

// The pairs come first, so that a fault in them is told before any slow work.
Result<Start> start_from(Arguments arguments) {
  const Result<Picture> picture = opened(arguments.pictures[0]);
  if (!picture) return picture.error();
  arguments.size = picture->rect();
  const Result<Given> given = points_from(arguments);
  if (!given) return given.error();
  const Result<Features> features = features_of(*picture, arguments.subject);
  if (!features) return features.error();
  return Start{*features, given->pairs};
}

// Scripts read these keys: add to them, and never rename one.
Json matching_json(const Matching& matching, const std::string& points) {
  Json rows = Json::array();
  for (const Pair& pair : matching.pairs) {
    if (!pair.in_use()) continue;
    rows.push_back({{"source", {pair.source.x, pair.source.y}},
                    {"target", {pair.target.x, pair.target.y}},
                    {"weight", pair.weight}});
  }
  return {{"pairs", rows.size()},        {"error", matching.error}, {"coverage", matching.coverage},
          {"notices", matching.notices}, {"points", points},        {"rows", rows}};
}

}  // namespace

Status run_match(const Arguments& arguments) {
  const std::vector<std::string>& paths = arguments.pictures;
  const Result<Start> start = start_from(arguments);
  if (!start) return start.error();
  const Result<Features> target = features_in(opened(paths[1]), arguments.subject);
  if (!target) return target.error();
  Result<Matching> matching = find_more_pairs(start->source, *target, start->pairs);
  if (!matching)
    return Error{message("{0} and {1}: {2}", paths[0], paths[1], matching.error().message)};

  tell(summary_of(*matching));
  matching->pairs = kept_and_new(start->pairs, matching->pairs);
  if (!start->pairs.empty()) tell(summary_of_kept(start->pairs.size(), matching->pairs.size()));
  const Exported exported = export_points(matching->pairs, arguments.format);
  std::ranges::for_each(matching->notices, tell);
  if (!exported.notice.empty()) tell(exported.notice);
  std::cout << (arguments.json ? json_text(matching_json(*matching, exported.text))
                               : exported.text);
  return Done{};
}

}  // namespace rubbersheet::cli
