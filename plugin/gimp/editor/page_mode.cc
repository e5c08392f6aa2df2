#include "editor/page_mode.h"

#include "editor/errors.h"
#include "rubbersheet/page.h"

namespace rubbersheet {
namespace {

constexpr std::size_t kCorners = 4;

Result<StraightPage> page_of(std::span<const Pair> pairs, const PageSettings& settings) {
  const auto placed = std::ranges::count_if(
      pairs, [](const Pair& pair) { return pair.enabled && pair.has_source; });
  if (placed != kCorners)
    return make_error(error_codes::kDegeneratePairs,
                      message("Click the page’s four corners, in any order. So far: {0}.", placed));
  return straighten_page({pairs[0].source, pairs[1].source, pairs[2].source, pairs[3].source},
                         settings.picture, papers()[settings.paper].ratio);
}

bool moves_only_targets(const Document& before, const Document& document) {
  return std::ranges::equal(before.pairs, document.pairs, {}, &Pair::source, &Pair::source) &&
         !std::ranges::equal(before.pairs, document.pairs, {}, &Pair::target, &Pair::target);
}

}  // namespace

std::span<const Paper> papers() {
  static constexpr auto kPapers = std::to_array<Paper>({
      {translatable("As measured"), 0},
      {translatable("A4, A5 and the like"), 297 / 210.0},
      {translatable("US Letter"), 11 / 8.5},
      {translatable("US Legal"), 14 / 8.5},
      {translatable("Bank card"), 85.6 / 53.98},
      {translatable("Square"), 1},
      {translatable("Photograph, 3:2"), 3 / 2.0},
      {translatable("Photograph, 4:3"), 4 / 3.0},
      {translatable("Screen, 16:9"), 16 / 9.0},
  });
  return kPapers;
}

bool is_straightening(const Document& document) {
  return document.page && document.options.model == Model::perspective &&
         document.pairs.size() <= kCorners;
}

Status check_page(const Document& document) {
  if (!is_straightening(document)) return Done{};
  const Result<StraightPage> page = page_of(document.pairs, *document.page);
  return page ? Status(Done{}) : page.error();
}

std::size_t place_corner(Document& document, Point place) {
  std::vector<Pair>& pairs = document.pairs;
  if (pairs.size() < kCorners) pairs.push_back({place, place});
  const auto nearest = std::ranges::min_element(
      pairs, {}, [&](const Pair& pair) { return distance(pair.source, place); });
  nearest->source = place;
  nearest->has_source = nearest->enabled = true;
  return nearest - pairs.begin();
}

void update_page_targets(const Document& before, Document& document) {
  if (!is_straightening(document)) return;
  if (before.page == document.page && moves_only_targets(before, document))
    return document.page.reset();
  const Result<StraightPage> page = page_of(document.pairs, *document.page);
  for (std::size_t i = 0; i < document.pairs.size(); ++i) {
    Pair& pair = document.pairs[i];
    pair.target = page ? page->targets[i] : pair.source;
    pair.has_target = pair.has_source;
    pair.weight = 1;
  }
  if (page && document.page->crops) {
    set_output(document.options, page->rect);
  } else if (document.options.extent == Extent::custom) {
    set_output(document.options, {});
  }
}

std::optional<PageSettings> page_settings_of(const Document& document, const Rect& layer) {
  if (document.options.model != Model::perspective || document.pairs.size() != kCorners)
    return std::nullopt;
  for (std::size_t paper = 0; paper < papers().size(); ++paper) {
    const PageSettings settings{layer, paper, document.options.extent == Extent::custom};
    const Result<StraightPage> page = page_of(document.pairs, settings);
    if (!page) break;
    // The rectangle was rounded to whole pixels, and may have been scaled with the image since.
    const double slack = std::max(1.5, 0.002 * std::max(layer.width, layer.height));
    const auto is_near = [&](Point a, Point b) { return distance(a, b) <= slack; };
    if (std::ranges::equal(document.pairs, page->targets, is_near, &Pair::target)) return settings;
  }
  return std::nullopt;
}

}  // namespace rubbersheet
