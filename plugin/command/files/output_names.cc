#include "files/output_names.h"

#include <algorithm>
#include <filesystem>
#include <map>

namespace rubbersheet::cli {
namespace {

using Path = std::filesystem::path;

Path shared_start(const Path& a, const Path& b) {
  Path shared;
  const auto end = std::mismatch(a.begin(), a.end(), b.begin(), b.end()).first;
  for (auto part = a.begin(); part != end; ++part) shared /= *part;
  return shared;
}

}  // namespace

std::vector<std::string> output_names(std::span<const std::string> pictures,
                                      const std::string& folder, const std::string& extension) {
  std::vector<Path> paths;
  // For each name, the deepest folder that holds all the pictures of that name.
  std::map<Path, Path> roots;
  for (const std::string& picture : pictures) {
    Path path = (std::filesystem::current_path() / picture).lexically_normal();
    // A compressed FITS file is written as a plain one.
    if ((path.extension() == ".fz" || path.extension() == ".gz") && path.stem().has_extension())
      path.replace_extension();
    if (!extension.empty()) path.replace_extension(extension);
    Path& root = roots.try_emplace(path.filename(), path.parent_path()).first->second;
    root = shared_start(root, path.parent_path());
    paths.push_back(path);
  }
  std::vector<std::string> names;
  for (const Path& path : paths)
    names.push_back((folder / path.lexically_relative(roots[path.filename()])).string());
  return names;
}

}  // namespace rubbersheet::cli
