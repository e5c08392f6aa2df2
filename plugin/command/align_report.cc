#include "align.h"
#include "json.h"
#include "option_text.h"
#include "rubbersheet/message.h"
#include "terminal.h"

namespace rubbersheet::cli {
namespace {

Json text_or_null(const std::string& text) { return text.empty() ? Json() : Json(text); }

// Scripts read these keys: add to them, and never rename one.
Json frame_json(const Frame& frame) {
  const std::optional<Matching>& matching = frame.matching;
  return {{"picture", frame.picture},
          {"aligned", frame.reason.empty()},
          {"reason", text_or_null(frame.reason)},
          {"output", text_or_null(frame.output)},
          {"origin", frame.origin ? Json(*frame.origin) : Json()},
          {"points_file", text_or_null(frame.points_file)},
          {"pairs", matching ? Json(matching->pairs.size()) : Json()},
          {"error", matching ? Json(matching->error) : Json()},
          {"coverage", matching ? Json(matching->coverage) : Json()},
          {"model", frame.fitted ? Json(choice_name(*frame.fitted, "model")) : Json()},
          {"settings", frame.fitted ? Json(model_text(*frame.fitted)) : Json()},
          {"notices", frame.notices}};
}

}  // namespace

FrameTable::FrameTable(std::span<const std::string> pictures)
    : titles_{message("Picture"), message("Pairs"), message("Error, px"), message("Coverage"),
              message("Model")},
      name_width_(width_of(titles_[0])) {
  for (const std::string& picture : pictures)
    name_width_ = std::max(name_width_, width_of(picture));
}

std::string FrameTable::line(const std::array<std::string, 5>& cells) const {
  const auto padding = [](const std::string& text, std::size_t width) {
    return std::string(width - std::min(width, width_of(text)), ' ');
  };
  std::string text = printable(cells[0]) + padding(cells[0], name_width_);
  for (std::size_t i = 1; i < 4; ++i)
    text += "  " + padding(cells[i], width_of(titles_[i])) + cells[i];
  return text + "  " + cells[4] + '\n';
}

std::string FrameTable::heading() const { return line(titles_); }

std::string FrameTable::row(const Frame& frame) const {
  if (!frame.reason.empty()) return line({frame.picture, "-", "-", "-", message("failed")});
  if (!frame.matching) return line({frame.picture, "-", "-", "-", message("the reference")});
  return line({frame.picture, std::to_string(frame.matching->pairs.size()),
               fixed_text(frame.matching->error, 3),
               fixed_text(100 * frame.matching->coverage, 0) + '%', model_text(*frame.fitted)});
}

std::string as_json(const std::string& reference, std::span<const Frame> frames) {
  Json rows = Json::array();
  for (const Frame& frame : frames) rows.push_back(frame_json(frame));
  return json_text({{"reference", reference}, {"frames", rows}});
}

}  // namespace rubbersheet::cli
