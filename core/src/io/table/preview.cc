// The start of a table, for a host to show.
#include "base/failure.h"
#include "io/decode.h"
#include "io/file.h"
#include "io/table/layout.h"
#include "io/words.h"
#include "rubbersheet/point_files.h"

namespace rubbersheet {

Result<TablePreview> preview_table(const Options& options, PairSide side) {
  return guarded([&] {
    constexpr std::size_t kRows = 6;
    constexpr std::size_t kColumns = 64;
    const bool of_targets = side == PairSide::target;
    const Role role = of_targets                    ? Role::targets
                      : options.target_file.empty() ? Role::pairs
                                                    : Role::sources;
    const Request request{options, role, columns_for(role, options)};
    std::vector<Notice> notices;
    const std::string text =
        decode_text(read_bytes(of_targets ? options.target_file : options.points_file), notices);
    if (read_signed_format(text, request) || (role == Role::pairs && is_worded_as_points(text)))
      fail(error_code::kBadOption, message("This is not a table, so columns has no effect."));

    const Table table = table_in(text, request);
    const Layout layout = layout_of(table, request.columns);
    TablePreview preview{.rows = {}, .name = layout.name, .doubt = layout.doubt};
    if (layout.doubt.empty()) preview.coordinates = layout.coordinates;
    const std::size_t width = std::min(std::max(layout.width, layout.names.size()), kColumns);
    const std::size_t above =
        layout.header.value_or(layout.first - std::min<std::size_t>(layout.first, 1));
    for (std::size_t i = above; i < table.rows.size() && preview.rows.size() <= kRows; ++i) {
      const TableRow& row = table.rows[i];
      if (i == layout.first) preview.first_line = row.line;
      if (i != layout.header && (row.comment || (i > above && i < layout.first))) continue;
      PreviewRow& shown = preview.rows.emplace_back(PreviewRow{row.line, {}});
      for (std::size_t column = 0; column < width; ++column) {
        const bool is_name = i == layout.header && column < layout.names.size();
        shown.cells.push_back(excerpt(is_name ? layout.names[column] : row.cell(column)));
      }
    }
    return preview;
  });
}

}  // namespace rubbersheet
