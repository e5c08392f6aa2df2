// Times the editor's work for a frame that is 1155 x 866: the first, and then one step of a drag,
// with its fit. Usage: drag-bench POINTS WIDTH HEIGHT spline|auto. It prints both in seconds.
#include <chrono>
#include <iostream>

#include "editor/analysis.h"
#include "ui/preview/frame.h"

namespace rubbersheet {
namespace {

template <class Work>
double seconds_for(const Work& work) {
  const auto start = std::chrono::steady_clock::now();
  if (!work()) return NAN;
  return std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count();
}

void time_a_drag(Document document, const GeglRectangle& rect) {
  Ref<GeglBuffer> buffer(gegl_buffer_new(&rect, babl_format("R'G'B'A u8")));
  std::vector<guint32> noise(static_cast<std::size_t>(rect.width) * rect.height);
  for (guint32& pixel : noise) pixel = g_random_int() | GUINT32_TO_BE(0xFF);
  gegl_buffer_set(buffer.get(), &rect, 0, nullptr, noise.data(), GEGL_AUTO_ROWSTRIDE);

  FrameRequest request;
  request.viewport.zoom = 1155.0 / rect.width;
  request.size = {1155, 866};
  request.image = std::make_shared<PreviewImage>(std::move(buffer));
  const auto draw = [&](const Options& options) {
    request.warp = *fit(document.pairs, options);
    return render_frame(request).picture.surface != nullptr;
  };
  std::cout << seconds_for([&] { return draw(document.options); }) << ' ';
  std::array<double, 21> steps{};
  for (double& seconds : steps) {
    const Document before = document;
    document.pairs[document.pairs.size() / 2].target.x += 1;
    seconds = seconds_for([&] {
      return draw(provisional_options(before, document, *request.warp).value_or(document.options));
    });
  }
  std::ranges::sort(steps);
  std::cout << steps[steps.size() / 2] << '\n';
}

}  // namespace
}  // namespace rubbersheet

int main(int argc, char** argv) {
  gegl_init(nullptr, nullptr);
  try {
    const std::vector<std::string> words(argv, argv + argc);
    rubbersheet::Options file;
    file.points_file = words.at(1);
    rubbersheet::Document document{rubbersheet::load_points(file)->pairs, {}};
    if (words.at(4) == "auto") document.options.model = rubbersheet::Model::automatic;
    rubbersheet::time_a_drag(document, {0, 0, std::stoi(words.at(2)), std::stoi(words.at(3))});
  } catch (const std::exception&) {
    std::cerr << "usage: drag-bench POINTS WIDTH HEIGHT spline|auto\n";
    return 2;
  }
}
