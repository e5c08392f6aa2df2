// The format that an output's name asks for: what it can hold, and how it is written.
#pragma once

#include "pictures/picture.h"

namespace rubbersheet::cli {

/// Such as "out.tif[compression=deflate]": a path, and then perhaps options for libvips's writer.
struct OutputName {
  explicit OutputName(const std::string& text);

  std::string path;
  /// Without the brackets.
  std::string options;
};

class FileFormat {
 public:
  static Result<FileFormat> of(const OutputName& name);

  bool holds_alpha(const Layout& layout) const;
  bool animates() const { return is({"Cgif", "Webp"}); }

  /// An error if the values would not survive, and a notice if they lose precision.
  Result<std::vector<Notice>> check_holds(const Layout& layout) const;

  /// Writes to `path`, and not to the name's own. If it fails, vips_reason() says why.
  bool write(VipsImage* image, const Picture& input, const std::string& path) const;

 private:
  FileFormat(OutputName name, std::string writer)
      : name_(std::move(name)), writer_(std::move(writer)) {}

  bool is(std::initializer_list<const char*> kinds) const;
  std::string usual_options(VipsImage* image, const Picture& input) const;

  OutputName name_;
  /// The name of its class in libvips.
  std::string writer_;
};

}  // namespace rubbersheet::cli
