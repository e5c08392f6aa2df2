// rubbersheet match
#include <iostream>

#include "commands.h"
#include "json.h"
#include "pictures/features.h"
#include "rubbersheet/message.h"

namespace rubbersheet::cli {
namespace {

Result<Features> features_in(const std::string& path, Subject subject) {
  const Result<Picture> picture = open_picture(path);
  if (!picture) return picture.error();
  std::ranges::for_each(picture->notices, tell);
  return features_of(*picture, subject);
}

// Scripts read these keys: add to them, and never rename one.
Json matching_json(const Matching& matching, const std::string& points) {
  Json rows = Json::array();
  for (const Pair& pair : matching.pairs) {
    rows.push_back({{"source", {pair.source.x, pair.source.y}},
                    {"target", {pair.target.x, pair.target.y}},
                    {"weight", pair.weight}});
  }
  return {
      {"pairs", matching.pairs.size()}, {"error", matching.error}, {"coverage", matching.coverage},
      {"notices", matching.notices},    {"points", points},        {"rows", rows}};
}

}  // namespace

Status run_match(const Arguments& arguments) {
  const std::vector<std::string>& paths = arguments.pictures;
  const Result<Features> source = features_in(paths[0], arguments.subject);
  if (!source) return source.error();
  const Result<Features> target = features_in(paths[1], arguments.subject);
  if (!target) return target.error();
  const Result<Matching> matching = find_pairs(*source, *target);
  if (!matching)
    return Error{message("{0} and {1}: {2}", paths[0], paths[1], matching.error().message)};

  const Exported exported = export_points(matching->pairs, arguments.format);
  tell(summary_of(*matching));
  std::ranges::for_each(matching->notices, tell);
  if (!exported.notice.empty()) tell(exported.notice);
  std::cout << (arguments.json ? json_text(matching_json(*matching, exported.text))
                               : exported.text);
  return Done{};
}

}  // namespace rubbersheet::cli
