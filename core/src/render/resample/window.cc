#include "render/resample/window.h"

#include <cstring>

namespace rubbersheet {
namespace {

int wrapped(int i, int start, int size) { return start + ((i - start) % size + size) % size; }

struct Span {
  int start;
  int size;
};

Span span_read_for(Span area, Span input, Abyss abyss) {
  if (abyss == Abyss::loop) {
    const int start = wrapped(area.start, input.start, input.size);
    return area.size <= input.start + input.size - start ? Span{start, area.size} : input;
  }
  const int last = input.start + input.size - 1;
  const int start = std::clamp(area.start, input.start, last);
  return {start, std::clamp(area.start + area.size - 1, input.start, last) - start + 1};
}

}  // namespace

Colour abyss_colour(Abyss abyss) {
  if (abyss == Abyss::white) return {1, 1, 1, 1};
  return {0, 0, 0, abyss == Abyss::black ? 1.0F : 0.0F};
}

Rect input_read_for(const Rect& area, const Rect& input, Abyss abyss) {
  if (area.empty()) return {};
  if (abyss != Abyss::clamp && abyss != Abyss::loop) return intersection(area, input);
  const Span across = span_read_for({area.x, area.width}, {input.x, input.width}, abyss);
  const Span down = span_read_for({area.y, area.height}, {input.y, input.height}, abyss);
  return {across.start, down.start, across.size, down.size};
}

void Window::load(const Rect& area, const PixelSource& source, const Rect& input, Abyss abyss) {
  area_ = area;
  if (area.empty()) return;
  const std::size_t count = static_cast<std::size_t>(area.width) * area.height;
  if (floats_.size() < 4 * (count + kSlack)) floats_.resize(4 * (count + kSlack));
  const Rect inside = intersection(area, input);
  if (inside != area) {
    if (abyss == Abyss::clamp) return load_clamped(source, input);
    if (abyss == Abyss::loop) return load_looped(source, input);
    const Colour colour = abyss_colour(abyss);
    for (std::size_t i = 0; i < count; ++i) std::memcpy(&floats_[4 * i], &colour, sizeof colour);
  }
  if (!inside.empty()) source.read(inside, pixel(inside.x, inside.y), area.width);
}

void Window::load_clamped(const PixelSource& source, const Rect& input) {
  const Rect read = input_read_for(area_, input, Abyss::clamp);
  // An area wholly outside the input puts the edge that it repeats on its own nearest side.
  const Rect placed{std::clamp(read.x, area_.x, area_.right() - 1),
                    std::clamp(read.y, area_.y, area_.bottom() - 1), read.width, read.height};
  source.read(read, pixel(placed.x, placed.y), area_.width);
  for (int y = area_.y; y < area_.bottom(); ++y) {
    const int from_y = std::clamp(y, placed.y, placed.bottom() - 1);
    for (int x = area_.x; x < area_.right(); ++x) {
      const int from_x = std::clamp(x, placed.x, placed.right() - 1);
      std::memmove(pixel(x, y), at(from_x, from_y), sizeof(Colour));
    }
  }
}

// One period is read, in at most four pieces, and the rest repeats it.
void Window::load_looped(const PixelSource& source, const Rect& input) {
  const Rect period = intersection(area_, {area_.x, area_.y, input.width, input.height});
  for (int y = period.y; y < period.bottom();) {
    const int from_y = wrapped(y, input.y, input.height);
    const int height = std::min(period.bottom() - y, input.bottom() - from_y);
    for (int x = period.x; x < period.right();) {
      const int from_x = wrapped(x, input.x, input.width);
      const int width = std::min(period.right() - x, input.right() - from_x);
      source.read({from_x, from_y, width, height}, pixel(x, y), area_.width);
      x += width;
    }
    y += height;
  }
  for (int y = area_.y; y < period.bottom(); ++y) {
    for (int x = period.right(); x < area_.right(); ++x) {
      std::memcpy(pixel(x, y), at(x - input.width, y), sizeof(Colour));
    }
  }
  for (int y = period.bottom(); y < area_.bottom(); ++y) {
    std::copy_n(at(area_.x, y - input.height), stride(), pixel(area_.x, y));
  }
}

}  // namespace rubbersheet
