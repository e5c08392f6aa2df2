// rubbersheet match: finds the pairs between two pictures, and prints them.
#include "commands/commands.h"
#include "commands/json.h"
#include "pictures/pixels.h"

namespace rubbersheet::cli {
namespace {

// The source picture's features, and the pairs that the user gave.
struct Start {
  Features source;
  std::vector<Pair> pairs;
};

// The pairs come first, so that a fault in them is told before any slow work.
Result<Start> start_from(Arguments arguments) {
  const Result<Picture> picture = open_picture(arguments.pictures[0]);
  if (!picture) return picture.error();
  tell(picture->notices);
  arguments.size = picture->rect();
  const Result<PlacedPoints> given = points_from(arguments);
  if (!given) return given.error();
  const Result<Features> features = features_of(*picture, arguments.subject);
  if (!features) return features.error();
  return Start{*features, given->pairs};
}

Result<Features> features_in_file(const std::string& path, Subject subject) {
  const Result<Picture> picture = open_picture(path);
  if (!picture) return picture.error();
  tell(picture->notices);
  return features_of(*picture, subject);
}

Json matching_json(const Matching& matching, const std::string& points) {
  Json rows = Json::array();
  for (const Pair& pair : matching.pairs) {
    if (!pair.in_use()) continue;
    rows.push_back({{"source", {pair.source.x, pair.source.y}},
                    {"target", {pair.target.x, pair.target.y}},
                    {"weight", pair.weight}});
  }
  Json json{{"pairs", rows.size()}, {"error", matching.error}, {"coverage", matching.coverage}};
  set_notices(json, notices_of(matching));
  json["points"] = points;
  json["rows"] = rows;
  return json;
}

}  // namespace

Status run_match(const Arguments& arguments) {
  const std::vector<std::string>& paths = arguments.pictures;
  const Result<Start> start = start_from(arguments);
  if (!start) return start.error();
  const Result<Features> target = features_in_file(paths[1], arguments.subject);
  if (!target) return target.error();
  Result<Matching> matching = find_more_pairs(start->source, *target, start->pairs);
  if (!matching) {
    return make_error(matching.error().code,
                      message("{0} and {1}: {2}", paths[0], paths[1], matching.error().message));
  }

  tell(summary_of(*matching));
  matching->pairs = kept_and_new(start->pairs, matching->pairs);
  if (!start->pairs.empty()) tell(summary_of_kept(start->pairs.size(), matching->pairs.size()));
  const Exported exported = export_points(matching->pairs, arguments.format);
  tell(notices_of(*matching));
  tell(notices_of(exported));
  std::cout << (arguments.json ? json_text(matching_json(*matching, exported.text))
                               : exported.text);
  return Done{};
}

}  // namespace rubbersheet::cli
