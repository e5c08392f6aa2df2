#include <gtest/gtest.h>

#include <sstream>

#include "support/samples.h"

namespace rubbersheet::test {
namespace {

using namespace std::string_literals;

// The pairs of a file as points text on one line, without names, or else the error.
std::string numbers_in(const std::string& bytes) {
  Result<PointSet> points = read_points(bytes);
  if (!points) return points.error().message;
  for (Pair& pair : points->pairs) pair.name.clear();
  std::string text = format_points(points->pairs);
  std::ranges::replace(text, '\n', ';');
  return text;
}

std::string utf16(const std::u16string& text, bool big_endian) {
  std::string bytes;
  for (const char16_t c : text) {
    bytes +=
        {static_cast<char>(big_endian ? c >> 8 : c), static_cast<char>(big_endian ? c : c >> 8)};
  }
  return bytes;
}

TEST(PointFiles, ReadTheSameHoweverTheyWereSaved) {
  for (
      const std::string& file : {
          "1.5,-2,1300,4\n5,6,7.25,8\n"s,
          "\xEF\xBB\xBF"
          "1.5,-2,1300,4\r\n\r\n5,6,7.25,8"s,
          "1.5\t-2\t1.3E+03\t4\r5\t6\t7.25\t8\r"s,
          "1,5;\u22122;1300;4\n;;;\n5;6;7,25;8\n"s,
          "1,5 -2 1300 4\n5 6 7,25 8\n"s,
          "sep=;\n1,5;-2;1.300,0;4\n5;6;7,25;8\n"s,
          "\"1.5\",\"-2\",\"1,300\",\"4\"\n\"5\",\"6\",\"7.25\",\"8\"\n"s,
          "\"1,5\",-2,1300,4\n5,6,\"7,25\",8\n"s,
          "Landmarks, slide 12\n\nSource X,Source Y,Target X,Target Y\n1.5,-2,1300,4\n5,6,7.25,8\n"s,
          "note,dst_y,SRC_X,id,dst_x,src_y\nx,4,1.5,9,1300,-2\n\"a,b\",8,5,3,7.25,6\n"s,
          "x2 y2 x1 y1\n1300 4 1.5 -2\n7.25 8 5 6\n"s,
          "x0,y0,x1,y1,\n[px],[px],[px],[px],\n1.5,-2,1300,4,\n5,6,7.25,8,\n"s,
          "# tx,ty,sx,sy\n1300,4,1.5,-2\n7.25,8,5,6\n"s,
          "xs (px)|ys (px)|xt (px)|yt (px)\n1.5|-2|1300|4\n5|6|7.25|8\n"s,
          "sx sy tx ty\n\"1\" 1.5 -2 1300 4\n\"2\" 5 6 7.25 8\n"s,
          "1,1.5,-2,1300,4\n2,5,6,7.25,8\n"s,
          "#1,1.5,-2,1300,4\neye,5,6,7.25,8\nTotal,6.5,4,1307.25,12\n"s,
          "1.5 -2 1 1300 4 1 0\n5 6 1 7.25 8 1 3\n"s,
          "Title\n1.5,-2\u00A01300,4\n5,6 7.25,8\n"s,
          "1.5,-2 1300,4 5,6\n7.25,8\n"s,
          utf16(u"\uFEFF1,5\t-2\t1300\t4\r\n5\t6\t7,25\t8", false),
          utf16(u"1.5,-2 1300,4\n5,6 7.25,8", true),
      }) {
    EXPECT_EQ(numbers_in(file), "1.5,-2 1300,4;5,6 7.25,8;") << file;
  }
}

TEST(PointFiles, NamesSurviveTheirEncoding) {
  for (const std::string& file :
       {"Café €,1,2,3,4"s, "Caf\xE9 \x80,1,2,3,4"s, utf16(u"\uFEFFCafé €,1,2,3,4", false)}) {
    EXPECT_EQ(value_of(read_points(file)).pairs.at(0).name, "Café €");
  }
  EXPECT_EQ(value_of(read_points("\xE9,1,2,3,4")).notices.size(), 1);
}

TEST(PointFiles, UnusedPairsAreKept) {
  EXPECT_EQ(numbers_in("x1,y1,x2,y2,active,weight\n1,2,,,yes,\n3,4,5,6,FALSE,2\n"),
            "1,2 ?,?;3,4 5,6 weight=2 off;");
  EXPECT_EQ(numbers_in("1,2,,\n3,4,,\n5,6,7,8\n5,6,7,9\n5,6,7,0\n"),
            "1,2 ?,?;3,4 ?,?;5,6 7,8;5,6 7,9;5,6 7,0;");
}

TEST(PointFiles, WhatIsAmbiguousOrBrokenIsRefusedWithItsLine) {
  for (const auto& [file, expected] : std::vector<std::pair<std::string, std::string>>{
           {"1 2 3 4\n5 6 7\n1 2 3 4\n5 6 7 8 9\n", "line 2: the row has only 3"},
           {"1 2 3 4\n5 6\n1 2 3 4\n5 6\n", "line 2: the row has only 2"},
           {"7,1,2,3,4\n3,1,2,3,4\n9,1,2,3,4\n8,1,2,3,4\n", "line 1: it is unclear which of the 5"},
           {"sx,sy,tx,ty\n1,2,3,4\n1,5,2,3,4\n", "line 3: the row has 5 cells"},
           {"1,234\t2\t3\t4\n", "line 1: “1,234” could be 1234 or 1.234"},
           {"1,5;2;3;4\n1.5;2;3;4\n", "line 2: “1.5” does not use the same decimal mark"},
           {"sx,sy,tx,ty\n1,2,3,NaN\n", "line 2: a point has only one of its two"},
           {"#DIV/0!,2,3,4\n5,6,7,8\n9,6,7,8\n", "line 1: “#DIV/0!” is not a number"},
           {"x1,y1,z1,x2,y2,z2\n1,2,3,4,5,6\n1,2,4,4,5,6\n", "three-dimensional"},
           {"a,true,1,2,3,4,5,6\n", "three-dimensional"},
           {"sx,sy,src_x,tx,ty\n1,2,3,4,5\n", "several columns"},
           {"1 2\n3 4\n5 6\n7 8\n", "target-file"},
           {"n_points: 3\n{\n1 2\n}\n", "line 1: the count is 3"},
           {"\"a,1,2,3,4\n", "quotation mark"},
           {"PK\3\4rest", "Save the points as CSV"},
           {"\x89PNG\r\n\x1A\n\0\0\0\rIHDR and so on and so forth"s, "not a text file"}}) {
    EXPECT_PRED2(contains, numbers_in(file), expected);
  }
}

TEST(Export, ReadsBackTheSame) {
  std::vector<Pair> pairs{{{1.25, -2}, {1e7, 1.0 / 3}, "=1+1"},
                          {{3, 4}, {}, "a,\"b\";\tc\né", true, 1, true, false},
                          {{5, 6}, {7, 8}, "'@x", false},
                          {{}, {9, 9}, " #1", true, 1, false, true},
                          {{1, 2}, {3, 4}, "12\n1\t2\t3\n4\t5\t6\n7;8;9"}};
  for (const ExportFormat format :
       {ExportFormat::points, ExportFormat::csv, ExportFormat::bigwarp}) {
    const Exported exported = export_points(pairs, format);
    EXPECT_EQ(value_of(read_points(exported.text)).pairs, pairs) << exported.text;
    EXPECT_EQ(contains(exported.text, "\"=1"), format == ExportFormat::points);
  }
  const Exported bare = export_points(pairs, ExportFormat::imagemagick);
  EXPECT_EQ(value_of(read_points(bare.text)).pairs,
            (std::vector<Pair>{{{1.25, -2}, {1e7, 1.0 / 3}}, {{1, 2}, {3, 4}}}));
  EXPECT_PRED2(contains, bare.notice, "left out");
}

TEST(Positions, AreNeverShifted) {
  std::istringstream stream("X;Y\r\n1,5;2\r\n");
  EXPECT_EQ(value_of(read_positions(stream)), (std::vector<Point>{{1.5, 2}}));
}

}  // namespace
}  // namespace rubbersheet::test
