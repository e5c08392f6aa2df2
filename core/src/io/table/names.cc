#include "io/table/names.h"

#include <map>

#include "io/words.h"
#include "rubbersheet/message.h"

namespace rubbersheet {
namespace {

using SidesByWord = std::map<std::string, NamedSide>;

std::optional<int> rank_of_side(std::string_view word) {
  if (is_among(word,
               "source src s from moving mov mvg input in old original orig before pixel a quelle "
               "origen alignment"))
    return kSourceRank;
  if (word == "0") return kSourceRank + 1;
  if (word.empty() || is_among(word, "pos position coord coordinate")) return kPlainRank;
  if (word == "1") return kPlainRank + 1;
  if (is_among(word,
               "target tgt trg t dst dest destination to fixed fix ref reference output out new "
               "after map 2 ' ziel cible destino"))
    return kTargetRank;
  return std::nullopt;
}

// If `name` starts or ends with one of the space-separated `axes`, the rest of it.
std::optional<std::string> word_beside(std::string_view name, std::string_view axes) {
  for (const std::string_view axis : split_words(axes)) {
    if (name.ends_with(axis)) return std::string(name.substr(0, name.size() - axis.size()));
    if (name.starts_with(axis)) return std::string(name.substr(axis.size()));
  }
  return std::nullopt;
}

SidesByWord sides_with_axes(std::span<const std::string> names, std::array<const char*, 2> axes) {
  SidesByWord sides;
  for (std::size_t column = 0; column < names.size(); ++column) {
    for (std::size_t axis = 0; axis < 2; ++axis) {
      if (const auto word = word_beside(names[column], axes[axis])) {
        NamedSide& side =
            sides.try_emplace(*word, NamedSide{*word, rank_of_side(*word)}).first->second;
        side.columns[axis].push_back(column);
      }
    }
  }
  return sides;
}

bool is_complete(const NamedSide& side) {
  return !side.columns[0].empty() && !side.columns[1].empty();
}

void add_sides(std::vector<NamedSide>& list, const SidesByWord& sides, Units units) {
  for (auto [word, side] : sides) {
    side.units = units;
    if (is_complete(side)) list.push_back(std::move(side));
  }
}

// Some words name a side only when their partner is there too. `bx` is a target beside `ax`, but in
// ImageJ's results it is the edge of a bounding box.
void rank_partner_words(SidesByWord& sides) {
  const auto has = [&](const char* word) {
    return sides.contains(word) && is_complete(sides[word]);
  };
  for (const auto& [source, target] : {std::pair("a", "b"), std::pair("p", "q"),
                                       std::pair("pixel", "world"), std::pair("image", "world")}) {
    if (!has(source) || !has(target)) continue;
    sides[source].rank = kSourceRank;
    sides[target].rank = kTargetRank;
  }
}

}  // namespace

std::string normalised_name(std::string_view cell) {
  std::string name;
  for (const char c :
       lower_case(cell.substr(0, std::min<std::size_t>(cell.find_first_of("(["), 80)))) {
    if ((c >= 'a' && c <= 'z') || (c >= '0' && c <= '9') || c == '\'') name += c;
  }
  // "map_x" has become "mapx", whose last two letters must not be dropped as the unit px.
  const bool ends_in_axis = name.size() > 2 && name.find_first_of("xy") == name.size() - 1 &&
                            !lower_case(cell).ends_with("_px") &&
                            !lower_case(cell).ends_with(" px");
  for (const std::string_view unit : {"pixels", "px"}) {
    if (name.size() > unit.size() && name.ends_with(unit) && !ends_in_axis)
      name.resize(name.size() - unit.size());
  }
  return name;
}

NamedSides sides_in(std::span<const std::string> names) {
  NamedSides sides;
  SidesByWord plain = sides_with_axes(names, {"x", "y"});
  rank_partner_words(plain);
  // Words of one rank are one side, so that `source_x` goes with `src_y`.
  std::map<int, NamedSide> by_rank;
  for (auto& [word, side] : plain) {
    if (side.rank) {
      NamedSide& merged = by_rank.try_emplace(*side.rank, NamedSide{word, side.rank}).first->second;
      for (std::size_t axis = 0; axis < 2; ++axis) {
        std::ranges::copy(side.columns[axis], std::back_inserter(merged.columns[axis]));
        std::ranges::sort(merged.columns[axis]);
      }
      if (word == "map") merged.units = Units::map;
    } else if (is_complete(side)) {
      if (is_among(word, "utm geo")) side.units = Units::map;
      (side.units == Units::map ? sides.ground : sides.unknown).push_back(side);
    }
  }
  for (const auto& [rank, side] : by_rank) {
    if (is_complete(side)) sides.known.push_back(side);
  }
  std::ranges::sort(sides.unknown, {}, [](const NamedSide& side) { return side.columns[0][0]; });
  add_sides(sides.ground, sides_with_axes(names, {"longitude long lon lng", "latitude lat"}),
            Units::degrees);
  add_sides(sides.ground,
            sides_with_axes(names, {"easting east rechtswert", "northing north hochwert"}),
            Units::projected);
  add_sides(sides.grid, sides_with_axes(names, {"column col", "row"}), Units::unstated);
  add_sides(sides.grid, sides_with_axes(names, {"pixel sample", "line"}), Units::unstated);
  std::ranges::sort(sides.grid, {}, &NamedSide::rank);
  return sides;
}

std::optional<std::size_t> column_among(std::span<const std::string> names, std::string_view list) {
  for (const std::string_view wanted : split_words(list)) {
    if (const auto at = std::ranges::find(names, wanted); at != names.end())
      return at - names.begin();
  }
  return std::nullopt;
}

bool are_default_names(std::span<const std::string> names) {
  if (names.empty()) return false;
  const std::string stem = names[0].substr(0, names[0].find_first_of("0123456789"));
  const std::optional<double> first = parse_number(names[0].substr(stem.size()));
  if (!first || !(*first <= 2) ||
      !(stem.empty() || is_among(stem, "v x var col column field unnamed spalte colonne columna")))
    return false;
  for (std::size_t i = 0; i < names.size(); ++i) {
    if (names[i] != stem + std::to_string(static_cast<std::size_t>(*first) + i)) return false;
  }
  return true;
}

std::optional<bool> parse_boolean(std::string_view cell) {
  const std::string word = lower_case(cell.substr(0, 20));
  if (is_among(word, "true yes y t on wahr vrai verdadero vero ja oui") ||
      parse_number(word) == 1.0)
    return true;
  if (is_among(word, "false no n f off falsch faux falso nein non") || parse_number(word) == 0.0)
    return false;
  return std::nullopt;
}

}  // namespace rubbersheet
