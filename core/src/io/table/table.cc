// Splitting delimited text into a Table. Quoting is as in RFC 4180. The delimiter is found by
// trying each candidate on the first rows, and counting those that split cleanly into numbers.
#include "io/table/table.h"

#include <tuple>

#include "base/failure.h"
#include "base/limits.h"
#include "io/table/layout.h"
#include "io/table/names.h"
#include "io/words.h"

namespace rubbersheet {
namespace {

// The labels of a row of totals, as normalised_name() gives them. It drops accented letters, so
// "Total général" becomes "totalgnral".
constexpr std::string_view kTotals =
    "total totals grandtotal totale totalgeneral totalgnral sum summe gesamt gesamtergebnis "
    "ergebnis somme suma mean average mittelwert moyenne promedio";

// True if a cell is one of `labels`. A row that also says true or false is a pair, whatever its
// name.
bool is_labelled(const TableRow& row, std::string_view labels) {
  const auto has_cell = [&](std::string_view list) {
    return std::ranges::any_of(row.cells, [&](const std::string& cell) {
      return cell.size() < 20 && is_among(normalised_name(cell), list);
    });
  };
  return has_cell(labels) && !has_cell("true false");
}

class TableSplitter {
 public:
  TableSplitter(std::string_view text, char delimiter) : rest_(text), delimiter_(delimiter) {}

  Table split(std::size_t most_rows) {
    Table table{delimiter_, {}};
    const std::string_view text = rest_;
    constexpr std::size_t kLongestPreamble = 1 << 16;
    std::size_t preamble = 0;
    bool seen_data = false;
    while (!rest_.empty() && table.rows.size() < most_rows) {
      TableRow row = take_row(seen_data);
      if (row.width() == 0 && row.cells.size() > 1 && seen_data)
        table.empty_rows.push_back(table.rows.size());
      if (row.width() == 0) continue;
      if (!seen_data && text.size() - rest_.size() < kLongestPreamble)
        preamble = text.size() - rest_.size();
      seen_data = seen_data || (!row.comment && row.numbers() >= 2);
      table.rows.push_back(std::move(row));
    }
    table.preamble = text.substr(0, preamble);
    return table;
  }

 private:
  bool splits_at_spaces() const { return delimiter_ == ' ' || delimiter_ == 0; }

  bool at_cell_end() const {
    if (rest_.empty() || rest_[0] == '\n' || rest_[0] == delimiter_) return true;
    return splits_at_spaces() && (leading_space(rest_) > 0 || (delimiter_ == 0 && rest_[0] == ','));
  }

  void skip_padding() {
    while (!rest_.empty() && rest_[0] != '\n' && (splits_at_spaces() || rest_[0] != delimiter_)) {
      const std::size_t size = delimiter_ == 0 && rest_[0] == ',' ? 1 : leading_space(rest_);
      if (size == 0) return;
      rest_.remove_prefix(size);
    }
  }

  void skip_line() { rest_.remove_prefix(std::min(rest_.find('\n'), rest_.size())); }

  TableRow take_row(bool seen_data) {
    TableRow row{++line_, {}};
    skip_padding();
    row.comment = rest_.starts_with('#') && !starts_with_cell_error(rest_);
    // A row that starts with a name such as "#1" is data, and not a comment.
    const bool is_name = rest_.size() > 1 && !splits_at_spaces() && rest_[1] != ' ' &&
                         is_data_after_hash(rest_.substr(0, rest_.find('\n')));
    if (row.comment && is_name) row.comment = false;
    // A comment above the data may be a header, so it is split into cells.
    if (row.comment && seen_data) skip_line();
    if (row.comment && !seen_data) rest_.remove_prefix(1);
    for (skip_padding(); !rest_.empty() && rest_[0] != '\n'; skip_padding()) {
      if (splits_at_spaces() && rest_[0] == '#' && !starts_with_cell_error(rest_)) {
        skip_line();
        break;
      }
      if (++cells_ > limits::kTableCells) {
        fail(error_codes::kTooLarge,
             message("the table has more than {0} cells. Remove rows or unused columns.",
                     limits::kTableCells));
      }
      const bool is_quoted = rest_[0] == '"' && !row.comment;
      row.cells.push_back(is_quoted ? take_quoted() : take_plain());
      if (is_quoted && looks_numeric(row.cells.back()))
        row.has_quoted_row_name = row.cells.size() == 1;
      if (!splits_at_spaces() && rest_.starts_with(delimiter_)) {
        rest_.remove_prefix(1);
        skip_padding();
        if (rest_.empty() || rest_[0] == '\n') row.cells.emplace_back();
      }
    }
    if (!rest_.empty()) rest_.remove_prefix(1);
    return row;
  }

  // True if the first cell is followed by an even count of numbers. It is then a name before whole
  // points, and not the first number of a row that was commented out.
  bool is_data_after_hash(std::string_view line) const {
    if (!line.starts_with('#') || line.size() > 4096) return false;
    const std::size_t end = line.find(delimiter_);
    const std::size_t fields = std::ranges::count(line, delimiter_) + 1;
    return end != line.npos && fields % 2 == 1 &&
           TableSplitter(line.substr(end + 1), delimiter_).all_numbers();
  }

  bool all_numbers() {
    if (rest_.find('#') != rest_.npos) return false;
    const TableRow row = take_row(false);
    return row.numbers() == row.cells.size();
  }

  std::string take_plain() {
    const std::string_view start = rest_;
    while (!at_cell_end()) rest_.remove_prefix(1);
    return std::string(trimmed(start.substr(0, start.size() - rest_.size())));
  }

  std::string take_quoted() {
    const int first_line = line_;
    std::string cell;
    for (rest_.remove_prefix(1); !rest_.starts_with('"') || rest_.starts_with("\"\"");) {
      if (rest_.empty()) fail_at(first_line, message("a quotation mark is never closed."));
      if (rest_[0] == '\n') ++line_;
      cell += rest_[0];
      rest_.remove_prefix(rest_[0] == '"' ? 2 : 1);
    }
    rest_.remove_prefix(1);
    return cell + take_plain();
  }

  std::string_view rest_;
  char delimiter_;
  int line_ = 0;
  std::size_t cells_ = 0;
};

// How many of the first rows split cleanly into two numbers or more. A delimiter that also reveals
// a header beats any count.
double delimiter_score(char delimiter, std::string_view text) {
  const Result<Table> table =
      attempt([&] { return TableSplitter(head_of(text), delimiter).split(200); });
  if (!table) return -1;
  double score = 0;
  for (const TableRow& row : table->rows) {
    // Splitting `1,5;2,5` at commas also gives two numbers, but leaves `5;2` unsplit between them.
    const auto unsplit = std::ranges::count_if(row.cells, [](const std::string& c) {
      return c.size() < 100 && !looks_numeric(c) && split_words(c, ",;").size() > 1 &&
             std::ranges::all_of(split_words(c, ",;"), is_value);
    });
    if (!row.comment && row.values() >= 2 && unsplit == 0) ++score;
  }
  // Names can contain any delimiter and so mislead the count, which makes a header better evidence.
  const Result<bool> is_headed = attempt([&] { return has_header(*table); });
  return score > 0 && is_headed && *is_headed ? 1e6 : score;
}

Table split_at(char delimiter, std::string_view text, std::size_t most_points) {
  const std::size_t most_rows = most_points + 1000;  // Room for titles and comments.
  Table table = TableSplitter(text, delimiter).split(most_rows);
  if (table.rows.size() == most_rows) check_pair_count(most_rows);
  return table;
}

// True if each row of numbers has a pair that is written as `10,20 15,22`, beside a name or an
// index.
bool has_rows_of_points_text(const Table& table) {
  if (table.delimiter != ' ' || has_header(table)) return false;
  std::size_t pairs = 0;
  for (const TableRow& row : table.rows) {
    if (row.comment || row.numbers() < 2) continue;
    const auto points = std::ranges::count_if(row.cells, [](std::string_view cell) {
      const std::vector<std::string_view> parts = split_words(cell, ",");
      return parts.size() == 2 && parse_number(parts[0]) && parse_number(parts[1]) &&
             (parts[1].size() == 1 || parts[1][0] != '0');
    });
    if (points != 2 || row.numbers() > 3) return false;
    ++pairs;
  }
  return pairs > 0;
}

}  // namespace

std::string_view TableRow::cell(std::size_t column) const {
  return column < cells.size() ? trimmed(cells[column]) : std::string_view();
}

std::size_t TableRow::numbers() const { return std::ranges::count_if(cells, looks_numeric); }

std::size_t TableRow::values() const { return std::ranges::count_if(cells, is_value); }

std::optional<double> TableRow::count() const {
  const bool is_whole = cell(0).find_first_not_of("0123456789") == std::string_view::npos;
  return !comment && width() == 1 && is_whole ? parse_number(cell(0)) : std::nullopt;
}

std::size_t TableRow::width() const {
  std::size_t count = cells.size();
  while (count > 0 && cell(count - 1).empty()) --count;
  return count;
}

bool Table::has_decimal_commas() const {
  bool any = false;
  bool all = true;
  bool four_or_more = false;
  for (const TableRow& row : rows) {
    for (const std::string& cell : row.cells) {
      if (row.comment || !looks_numeric(cell)) continue;
      const bool has_comma = cell.find(',') != cell.npos;
      any = any || has_comma;
      all = all && has_comma;
      four_or_more = four_or_more || row.numbers() >= 4;
    }
  }
  return any && four_or_more && (delimiter != ' ' || !all);
}

bool Table::has_blank_cells() const {
  return delimiter != '\t' && std::ranges::any_of(rows, [](const TableRow& row) {
           return !row.comment && row.width() + 1 < row.cells.size();
         });
}

bool Table::counts_from_start(std::size_t column, std::size_t first) const {
  std::optional<double> last;
  std::size_t count = 0;
  for (const TableRow& row : std::span(rows).first(end_of_points(first)).subspan(first)) {
    if (row.comment || row.values() < 2) continue;
    const std::optional<double> index = any_number(row.cell(column));
    if (!index || (last ? *index != *last + 1 : *index != 0 && *index != 1)) return false;
    last = index;
    ++count;
  }
  return count > 1;
}

std::size_t Table::end_of_points(std::size_t first) const {
  constexpr std::size_t kLongestFooter = 8;
  const std::size_t earliest =
      std::max(first + 1, rows.size() - std::min(rows.size(), kLongestFooter));
  std::size_t end = rows.size();
  for (std::size_t i = end; i > earliest; --i) {
    const TableRow& row = rows[i - 1];
    const bool is_remark = i == rows.size() && row.values() == 0 && row.width() == 1;
    if (row.comment) continue;
    // ImageJ's Summarize command appends Mean, SD, Min and Max. The last three could be names of
    // points, so they are dropped only below a total or a mean.
    if (is_remark || is_labelled(row, kTotals)) {
      end = i - 1;
    } else if (!is_labelled(row, "sd std stdev median min max")) {
      break;
    }
  }
  return end;
}

std::string_view head_of(std::string_view text) {
  constexpr std::size_t kEnough = 1 << 18;
  const std::size_t line_end = text.rfind('\n', kEnough);
  return text.size() <= kEnough ? text : text.substr(0, std::min(line_end, kEnough));
}

Table split_table(std::string_view text, std::size_t most_points) {
  char best = ',';
  double most = 0;
  for (const char delimiter : {';', '\t', ',', '|', ' ', '\0'}) {
    const double score = delimiter_score(delimiter, text);
    if (score > most) std::tie(best, most) = std::pair(delimiter, score);
  }
  return split_at(best, text, most_points);
}

Table table_in(std::string_view text, const ReadRequest& request) {
  const std::size_t most = request.is_position_list ? text.size() : limits::kPairs;
  Table table = split_table(text, most);
  // A row such as `10,20 15,22` is split into two numbers with decimal commas. If pairs are wanted,
  // it has to be split again at the commas.
  const auto has_four = [](const TableRow& row) { return !row.comment && row.values() >= 4; };
  const std::size_t chosen = request.columns.coordinates.size();
  if (chosen == 4 && (table.delimiter == ' ' || table.delimiter == '\t') &&
      std::ranges::none_of(table.rows, has_four))
    return split_at(0, text, most);
  if (chosen == 0 && request.role == Role::pairs && has_rows_of_points_text(table)) {
    table = split_at(0, text, most);
    table.has_ambiguous_commas = true;
  }
  return table;
}

}  // namespace rubbersheet
