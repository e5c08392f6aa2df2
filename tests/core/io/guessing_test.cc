// Where a reader has to decide: tables that look like something else, map units, and two files.
#include <gtest/gtest.h>

#include <filesystem>
#include <fstream>
#include <sstream>

#include "rubbersheet/message.h"
#include "rubbersheet/point_files.h"
#include "support/samples.h"

namespace rubbersheet::test {
namespace {

using namespace std::string_literals;

Options with_columns(const std::string& columns) {
  Options options;
  options.columns = columns;
  return options;
}

// The pairs on one line, without names, and then the notices. Or else the error.
std::string outcome_of(Result<PointSet> points) {
  if (!points) return points.error().message;
  for (Pair& pair : points->pairs) pair.name.clear();
  std::string text = format_points(points->pairs);
  std::ranges::replace(text, '\n', ';');
  for (const std::string& notice : points->notices) text += ' ' + notice;
  return text;
}

Result<PointSet> load_both(const std::string& sources, const std::string& targets,
                           const std::string& columns = "") {
  Options options = with_columns(columns);
  // Names are UTF-8, which on Windows neither testing::TempDir() nor a stream's narrow name is.
  const std::string name = "rubbersheet-" + std::to_string(std::random_device()());
  const std::string stem = (std::filesystem::temp_directory_path() / name).string();
  std::ofstream(std::filesystem::path(options.points_file = stem + "-a")) << sources;
  std::ofstream(std::filesystem::path(options.target_file = stem + "-b")) << targets;
  Result<PointSet> points = load_points(options);
  std::filesystem::remove(options.points_file);
  std::filesystem::remove(options.target_file);
  return points;
}

struct Guess {
  std::string file;
  std::string expected;
  std::string columns = {};
};

TEST(Tables, AreUnderstoodOrRefused) {
  for (const auto& [file, expected, columns] : std::vector<Guess>{
           {"a,1,2,3,4\nb,5,6,7,8\nc,6,8,10,12\n", "5,6 7,8;6,8 10,12;"},
           {"a,1,2,3,4\nb,5,6,7,8\nSum,6,8,10,12\n",
            "5,6 7,8; 1 row that is not a point was skipped, at line 3"},
           {"2 4\n10 20 30 40\n50 60 70 80\n", "10,20 30,40;50,60 70,80;"},
           {"3\n10,20,30,40\n50,60,70,80\n", "the count is 3, but 2 rows follow"},
           {"3\n10,20,30,40\n50,60,70,80\n", "10,20 30,40;50,60 70,80;", "from=2"},
           {"0,1,2,3\n4,5,6,7\n", "line 1 could be a header or a point"},
           {"0,1,2,3\n4,5,6,7\n", "0,1 2,3;4,5 6,7;", "from=1"},
           {"0,1,0,1\n100,20,110,25\n40,30,50,35\n", "line 1 could be a header or a point"},
           {"1,0,3,2\n100,20,110,25\n40,30,50,35\n", "line 1 could be a header or a point"},
           {"0,1,0,1\n0.5,0.5,0.4,0.5\n1,1,1,1\n", "0,1 0,1;0.5,0.5 0.4,0.5;"},
           {",0,1,0,1\n0,100,20,110,25\n", "the names on line 1 do not say"},
           {"0 100 20 0.9\n2 40 300 0.8\n5 60 90 0.7\n", "0,100 20,0.9", "1,2,3,4"},
           {"0 100 20 0.9\n2 40 300 0.8\n5 60 90 0.7\n", "column 1 counts up"},
           {"100 20 0.9 1\n40 30 0.8 2\n60 90 0.7 3\n", "column 4 counts up"},
           {"100 20 0.9 0.1\n40 30 0.8 0.2\n", "column 3 looks like a score"},
           {"100 20 0 1\n40 30 0 1\n60 90 0 1\n", "column 3 looks like a score"},
           {"1 100 20 0.98\n", "column 4 looks like a score"},
           {"10 20 10 50\n200 80 200 50\n", "10,20 10,50;200,80 200,50;"},
           {"1.5 8.2 5e5 4200110\n6.5 8.2 500160 4200110\n6.5 2.2 500160 42e5\n", "units=map or"},
           {"0 0 5 0\n1 0 6 0\n2 0 7 0\n", "0,0 5,0;1,0 6,0;2,0 7,0;"},
           {"# x y z score\n100 20 0 0.9\n40 30 0 0.8\n", "one image"},
           {"# l_x r_x l_y r_y\n100 110 20 25\n", "which are the sources"},
           {"fixed,,moving,\nx,y,x,y\n110,25,100,20\n", "100,20 110,25;"},
           {"0.0,1.0,2.0,3.0\n0.4,0.4,0.3,0.5\n", "0.4,0.4 0.3,0.5;"},
           {"# x y u v\n100 20 110 25\n", "100,20 110,25;"},
           {"x,y,u,v\n100,20,110,25\n", "only one x and one y"},
           {"x,y,u,v\n100,20,110,25\n", "110,25 100,20;", " U, V, x, y"},
           {" ,Area,X,Y,BX,BY\n1,0,5,6,5,6\n", "one image"},
           {"left_x,left_y,right_x,right_y\n1,2,3,4\n", "\n  3: “right_x”  3"},
           {"x1,y1,x2,y2,x3,y3\n1,2,3,4,5,6\n", "several columns"},
           {"x1,y1,x2,y2\nNA,n/a,nan,NaN\n1,2,3,4\n", "?,? ?,?;1,2 3,4; 1 pair has"},
           {"10,20 NA,NA\n30,40 50,60\n", "10,20 ?,?;30,40 50,60;"},
           {"eye 10,20 15,22\near 30,40 35,42\n", "10,20 15,22;30,40 35,42;", "2,3,4,5"},
           {"eye\t10,20\t15,22\near\t30,40\t35,42\n", "10,20 15,22;30,40 35,42;", "2,3,4,5"},
           {"eye 10,20 15,22\near 30,40 35,42\n", "10,20 15,22;30,40 35,42; Commas were"},
           {"1 10,20 15,22\n2 30,40 35,42\n", "10,20 15,22;30,40 35,42; Commas were"},
           {"2\n10,20 15,22\n30,40 35,42\n", "10,20 15,22;30,40 35,42; Commas were"},
           {"eye 10,20 15,05\near 30,40 35,42\n", "one image"},
           {"x1 y1 x2 y2 note\n\"17\" 100 20 110 25 \"a\"\n", "100,20 110,25;"},
           {"x1 y1 x2 y2 note\n17 100 20 110 25 a\n", "one more cell than line 1"},
           {"x1 y1 x2 y2 note\n17 100 20 110 25 a\n", "100,20 110,25;", "2,3,4,5"},
           {"x1 y1 x2 y2 name\n100 20 110 25 left eye\n", "100,20 110,25;"},
           {",0,1,2,3\nx,100,40,60,150\ny,20,30,90,120\n", "transpose"},
           {"a;1;2;3;4\nb;5;6;7;8\nGesamtergebnis;6;8;10;12\n", "5,6 7,8; 1 row"},
           {"10,50 20,25 11,00 25,05\n30,50 40,25 31,00 45,05\n", "10.5,20.25 11,25.05;"},
           {"10 20 11 21 30 40 31 41\n50 60 51 61 70 80 71 81\n", "70,80 71,81; Each line has 8"},
           {"a,true,1,2,3,4\n", "3.5,4.5 1.5,2.5;", "5,6,3,4"},
           {"1,2,3,4\n", "chosen twice", "1,2,1,4"},
           {"1,2,3,4\n", "pixels, map or degrees", "units=miles"},
       }) {
    EXPECT_PRED2(contains, outcome_of(read_points(file, with_columns(columns))), expected) << file;
  }
}

TEST(PointsText, IsNotSecondGuessedInAFile) {
  const std::vector<std::vector<std::array<const char*, 4>>> jobs{
      {{"1", "330", "666", "343"}, {"2", "35", "52", "348"}, {"3", "90", "160", "7"}},
      {{"0", "1", "2", "3"}, {"1", "2", "3", "4"}},
      {{"248", "522", "500496", "4198956"}, {"556", "94", "501112", "4199812"}},
      {{"336", "300", "0.336", "0.3"}, {"436", "595", "0.436", "0.595"}},
  };
  for (const auto& job : jobs) {
    for (const char* comment : {"", "# sx,sy tx,ty\n", "# x,y x,y\n", "# x y\n"}) {
      for (const char* layout : {"{0},{1} {2},{3}\n", "{0}, {1}  {2}, {3}\n", "{0} {1}, {2} {3}\n",
                                 "{0} {1}; {2} {3}\n", "{0} {1} ? ?\n"}) {
        std::string text = comment;
        for (const auto& [x, y, u, v] : job) text += message(layout, x, y, u, v);
        ASSERT_EQ(pairs_of(text).size(), job.size());
        EXPECT_EQ(outcome_of(read_points(text)), outcome_of(parse_points(text))) << text;
      }
    }
  }
  const std::string wrapped = "0 0  5 0  100 0\n105 0  0 100  5 100\n100 100  105 100\n";
  ASSERT_EQ(pairs_of(wrapped).size(), 4);
  EXPECT_EQ(outcome_of(read_points(wrapped)), outcome_of(parse_points(wrapped)));
}

TEST(ForeignFormats, AreRefusedByName) {
  for (const auto& [file, expected, columns] : std::vector<Guess>{
           {"\x93NUMPY\1\0v\0{'descr'"s, "(NumPy)"},
           {"<?xml version='1.0'?>\n<VRTDataset>", "(GDAL VRT)"},
           {"(Transform \"BSplineTransform\")\n(Size 1 2)\n", "elastix TransformParameters"},
           {R"({"images": [], "annotations": []})", "(COCO)"},
           {R"({"features": [{"properties": {}}]})", "(GeoJSON)"},
           {"[[1, 2], [3, 4]]", "this JSON is not from"},
           {"{\n\"shapes\": [", "line 2: the JSON is broken"},
           {std::string(100, '['), "deeply nested"},
           {R"({"movingPoints": [[1, 2, 3]], "fixedPoints": [[1, 2, 3]]})", "three-dimensional"},
           {R"({"movingPoints": [[1, "a"]], "fixedPoints": [[1, 2]]})", "point 1 should be"},
           {R"({"movingPoints": [[1, 2]], "fixedPoints": [[Infinity, Infinity]]})", "1.5,2.5 ?,?;"},
           {"; ENVI Rigorous Orthorectification GCP File\n0 1 2 3 4 5\n", "kind of ENVI file"},
           {"PK\3\4 0001-0002.roi", "RoiSet"},
           {"Iout\0\xE3\1\0"s, "an outline"},
           {"Iout\0\xE3\12\0"s, "cut short"},
           {"index,axis-0,axis-1,axis-2\n0,1,5,6\n1,2,7,8\n", "three-dimensional"},
           {"-gcp 1 2 3\n-gcp 1 2 3 4\n", "line 1: -gcp needs four"},
           {"gdal_translate -gcp 1 2 3 4 a b\ngdal_translate -gcp 5 6 7 8 c d\n",
            "line 2: a second"},
       }) {
    EXPECT_PRED2(contains, outcome_of(read_points(file)), expected) << file;
  }
}

// Rows of `start`, a pixel, and the place that `ground` gives it.
template <class Ground>
std::string control_rows(const std::string& start, const Ground& ground, int count = 4) {
  std::string text;
  for (const Point p : std::vector<Point>{{20, 30}, {980, 770}, {980, 30}, {20, 770}}) {
    if (count-- <= 0) break;
    const Point place = ground(p - Point{500, 400});
    text += start + exact_text(p.x) + ' ' + exact_text(p.y) + ' ' + exact_text(place.x) + ' ' +
            exact_text(place.y) + '\n';
  }
  return text;
}

TEST(MapUnits, AnUprightMapStaysAsItIsInEveryLayout) {
  const auto metres = [](Point p) { return Point{500000 + 2 * p.x, 4200000 - 2 * p.y}; };
  const auto plan = [](Point p) { return Point{30 + 0.01 * p.x, 60 - 0.01 * p.y}; };
  // At 60 degrees, one of longitude is half as long.
  const auto degrees = [](Point p) { return Point{10 + 2e-4 * p.x, 60 - 1e-4 * p.y}; };
  const auto pacific = [](Point p) {
    return Point{std::remainder(180 + 0.02 * p.x, 360), -60 - 0.01 * p.y};
  };
  const auto world = [](Point p) { return Point{0.3 * p.x, -0.2 * p.y}; };
  const auto swapped = [](auto ground) {
    return [=](Point p) { return Point{ground(p).y, ground(p).x}; };
  };
  for (const std::string& file : {
           control_rows("", metres),
           control_rows("", metres, 2),
           control_rows("", swapped(metres)),
           control_rows("", degrees),
           control_rows("", swapped(degrees)),
           control_rows("", pacific),
           control_rows("-gcp ", plan),
           control_rows("-gcp ", swapped(pacific)),
           control_rows("-gcp ", degrees, 2),
           "link table\n" + control_rows("", plan),
           "gdal_translate -a_srs EPSG:4326 " + control_rows("-gcp ", degrees) + " a.tif b.tif",
           "px py Latitude Longitude\n" + control_rows("", swapped(degrees)),
           "col row Northing Easting\n" + control_rows("", swapped(metres)),
           "src_x src_y dst_x dst_y\n" + control_rows("", metres),
       }) {
    const Result<PointSet> points = read_points(file);
    ASSERT_TRUE(points && points->map) << file << error_of(points);
    for (const Pair& pair : points->pairs)
      EXPECT_LT(distance(pair.source, pair.target), 1e-6) << file;
  }
  // A map of the world is not cut at its widest gap.
  const PointSet whole = value_of(read_points("x y lon lat\n" + control_rows("", world)));
  EXPECT_LT(whole.pairs[0].target.x, whole.pairs[1].target.x);
}

TEST(MapUnits, PixelsAreNotTakenForThem) {
  const auto mirrored = [](Point p) { return Point{500 + p.x, 400 - p.y}; };
  const auto far = [](Point p) { return Point{90000, 70000} + p; };
  const auto small = [](Point p) { return Point{20, 20} + 0.02 * p; };
  const auto far_mirrored = [](Point p) { return Point{90000 + p.x, 70000 - p.y}; };
  for (const std::string& file :
       {control_rows("", mirrored), control_rows("", far), control_rows("", small)}) {
    const PointSet points = value_of(read_points(file));
    EXPECT_TRUE(!points.map && points.pairs == pairs_of(file)) << file;
  }
  const std::string doubtful = control_rows("", far_mirrored);
  EXPECT_PRED2(contains, error_of(read_points(doubtful)), "units=map or units=pixels");
  EXPECT_TRUE(value_of(read_points(doubtful, with_columns("units=map"))).map);
  EXPECT_EQ(value_of(read_points(doubtful, with_columns("units=pixels"))).pairs,
            pairs_of(doubtful));
  EXPECT_PRED2(contains, error_of(read_points("5e5 4e6 10 20\n6e5 5e6 300 40\n")), "3,4,1,2");
}

TEST(TwoFiles, PairByLabelOrByRow) {
  const auto check = [](const std::string& a, const std::string& b, const std::string& expected) {
    EXPECT_PRED2(contains, outcome_of(load_both(a, b)), expected) << a << b;
  };
  check("eye 1 2\near 3 4\n", "Ear 7 8\neye 5 6\n", "1,2 5,6;3,4 7,8; The two files list");
  check("eye 1 2\near 3 4\nlip 9 9\n", "ear 7 8\nlip 5 6\n", "1,2 ?,?;3,4 7,8;9,9 5,6;");
  check("F-1 1 2\nF-2 3 4\n", "F-2 5 6\nF-3 7 8\n", "1,2 5,6;3,4 7,8; The two files number");
  check("eye 1 2\neye 3 4\near 9 9\n", "ear 8 8\neye 5 6\neye 7 8\n", "1,2 5,6;3,4 7,8;9,9 8,8;");
  check("a.tif 1 2\na.tif 3 4\n", "b.tif 5 6\nb.tif 7 8\n", "1,2 5,6;3,4 7,8;");
  check("id,x,y\n7,1,2\n9,3,4\n", "id,x,y\n9,7,8\n7,5,6\n", "1.5,2.5 5.5,6.5;");
  check("NA NA\n3 4\n", "5 6\n7 8\n", "?,? 5,6;3,4 7,8;");
  check("10,20\n,\n30,40\n", "5,6\n7,8\n9,9\n", "10,20 5,6;?,? 7,8;30,40 9,9;");
  check("10,20\n,\n30,40\n", "5,6\n7,8\n", "10,20 5,6;30,40 7,8;");
  check("10 20\n110 20\n", "lon,lat\n5,0\n6,0\n",
        "10,20 10,20;110,20 110,20; One output pixel is 0.01 degrees");
  check("lon,lat\n5,0\n6,0\n", "10 20\n110 20\n", "can only be the targets");
  EXPECT_EQ(outcome_of(load_both("9 1 2\n4 3 4\n", "6 5 0\n8 7 0\n", "2,3,2,1")),
            "1,2 5,6;3,4 7,8;");
}

// The error's code and option, or else the notices' codes.
template <class Points>
std::string reading_codes(const Result<Points>& points) {
  if (!points)
    return "error " + std::string(points.error().code.name) + ' ' + points.error().option;
  EXPECT_EQ(points->notice_codes.size(), points->notices.size());
  std::string text;
  for (const Code code : points->notice_codes) text += std::string(code.name) + ';';
  return text;
}

TEST(PointFiles, ErrorsAndNoticesHaveCodes) {
  for (const auto& [file, expected, columns] : std::vector<Guess>{
           {"1,2 3,4\n", ""},
           {"1 2 3 4\n5 6 7\n", "error bad-points "},
           {"{\n\"shapes\": [", "error bad-points "},
           {"\x93NUMPY", "error bad-points "},
           {"1 2\n3 4\n5 6\n", "error bad-points target-file"},
           {"1,234\t2\t3\t4\n", "error ambiguous-points "},
           {"0,1,2,3\n4,5,6,7\n", "error ambiguous-points columns"},
           {"5e5 4e6 10 20\n6e5 5e6 300 40\n", "error ambiguous-points columns"},
           {"c n0 N1 x1 y2 X3 Y4\nc n0 N2 x1 y2 X3 Y4\n", "error ambiguous-points records"},
           {"LM=1\n1 2\nLM=1\n3 4\n", "error ambiguous-points image-height"},
           {"1,2,3,4\n", "error bad-option ", "units=miles"},
           {"1,2,3,4\n", "error bad-option columns", "1,2,3,9"},
           {std::string(100, '['), "error too-large "},
           {"-gcp 10 20 500 600\n", "error degenerate-pairs "},
           {"\xE9,1,2,3,4\nb,5,6,,\n", "assumed;left-out;"},
           {"c n0 N1 x1 y2 X3 Y4\n", "unused-option;", "1,2,3,4"},
           {"-gcp 0 0 500 600 -gcp 90 0 590 600 -gcp 0 50 500 650\n", "doubtful-points;assumed;"},
       }) {
    EXPECT_EQ(reading_codes(read_points(file, with_columns(columns))), expected) << file;
  }
  EXPECT_EQ(reading_codes(load_both("\xE9 1 2\nb 3 4\n", "5 6\n")), "assumed;left-out;");

  Options options;
  options.points_file = "no such file of points";
  EXPECT_EQ(reading_codes(load_points(options)), "error cannot-read ");
  options.points = "1,2 3,4";
  EXPECT_EQ(reading_codes(load_points(options)), "error bad-option ");

  std::istringstream positions("x,y\n1,2\n3,4\nTotal\n");
  EXPECT_EQ(reading_codes(read_position_list(positions, PairSide::source)), "left-out;");
}

}  // namespace
}  // namespace rubbersheet::test
