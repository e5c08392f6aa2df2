// Converts a picture's samples to and from the renderer's floats, and reads them for the core.
#include "pictures/pixels.h"

#include <cmath>
#include <cstring>
#include <limits>

#include "messages.h"

namespace rubbersheet::cli {
namespace {

template <class T>
constexpr T kWhite = std::is_integral_v<T> ? std::numeric_limits<T>::max() : 1;
template <class T>
constexpr bool kTabulated = std::is_unsigned_v<T> && sizeof(T) <= 2;

template <class T>
float value_of_sample(T sample) {
  return static_cast<float>(static_cast<double>(sample) * (1.0 / kWhite<T>));
}

template <class T>
T sample_of_value(float value) {
  if constexpr (std::is_integral_v<T>) {
    // The order of the arguments makes a NaN the lowest value.
    constexpr double kLowest = std::numeric_limits<T>::lowest();
    const double level = std::min(std::max(kLowest, value * (1.0 * kWhite<T>)), 1.0 * kWhite<T>);
    return static_cast<T>(level + std::copysign(0.499999, level));
  } else {
    return value;
  }
}

// The values as they are stored, for any number of threads.
class StoredValues final : public PixelSource {
 public:
  explicit StoredValues(const Picture& picture) : picture_(picture), coding_(picture.layout) {}

  void read(const Rect& area, float* pixels, std::size_t stride) const override {
    Reader(picture_, damaged_).read(coding_, area, pixels, stride);
  }
  bool damaged() const { return damaged_; }

 private:
  const Picture& picture_;
  Coding coding_;
  mutable std::atomic<bool> damaged_ = false;
};

}  // namespace

template <class T>
void Coding::decode_as(const T* samples, float* pixels, int count) const {
  const int bands = layout_.bands();
  for (int channel = 0; channel < 3; ++channel) {
    const int band = first_ + std::min(channel, carried() - 1);
    const auto each = [=](const auto& convert) {
      for (int i = 0; i < count; ++i) pixels[4 * i + channel] = convert(samples[i * bands + band]);
    };
    const ToneCurve* curve = curves_.empty() ? nullptr : curves_[band].get();
    if (layout_.inks) {
      each([](T sample) { return 1 - value_of_sample(sample); });
    } else if (curve == nullptr) {
      each([](T sample) { return value_of_sample(sample); });
    } else if constexpr (kTabulated<T>) {
      each([curve](T sample) { return curve->light_of_level(sample); });
    } else {
      each([curve](T sample) { return curve->light_of(value_of_sample(sample)); });
    }
  }
  if (!layout_.alpha) {
    for (int i = 0; i < count; ++i) pixels[4 * i + 3] = 1;
    return;
  }
  for (int i = 0; i < count; ++i) {
    const float alpha = pixels[4 * i + 3] = value_of_sample(samples[i * bands + bands - 1]);
    for (int channel = 0; channel < 3; ++channel) pixels[4 * i + channel] *= alpha;
  }
}

template <class T>
void Coding::encode_as(const float* pixels, T* samples, int count) const {
  const int bands = layout_.bands();
  const bool has_alpha = layout_.alpha;
  for (int channel = 0; channel < carried(); ++channel) {
    const int band = first_ + channel;
    const auto each = [=](auto convert) {
      // A byte may alias anything, so what the loops read is kept in locals.
      const std::ptrdiff_t step = bands;
      const float* const end = pixels + 4 * count;
      const int own = channel;
      T* out = samples + band;
      if (has_alpha) {
        for (const float* pixel = pixels; pixel != end; pixel += 4, out += step)
          *out = convert(pixel[3] > 0 ? pixel[own] / pixel[3] : pixel[own]);
      } else {
        for (const float* pixel = pixels; pixel != end; pixel += 4, out += step)
          *out = convert(pixel[own]);
      }
    };
    const ToneCurve* curve = curves_.empty() ? nullptr : curves_[band].get();
    if (layout_.inks) {
      each([](float value) { return sample_of_value<T>(1 - value); });
    } else if (curve == nullptr) {
      each([](float value) { return sample_of_value<T>(value); });
    } else if constexpr (std::is_same_v<T, std::uint8_t>) {
      each(curve->bytes());
    } else if constexpr (kTabulated<T>) {
      each([curve](float light) { return static_cast<T>(curve->level_of(light) + 0.499F); });
    } else {
      each([curve](float light) { return sample_of_value<T>(curve->value_of(light)); });
    }
  }
  if (!has_alpha) return;
  for (int i = 0; i < count; ++i)
    samples[i * bands + bands - 1] = sample_of_value<T>(pixels[4 * i + 3]);
}

void Coding::decode(const VipsPel* samples, float* pixels, int count) const {
  with_sample_type(layout_.format, [&]<class T>(T) {
    decode_as(reinterpret_cast<const T*>(samples), pixels, count);
  });
}

void Coding::encode(const float* pixels, VipsPel* samples, int count) const {
  with_sample_type(layout_.format,
                   [&]<class T>(T) { encode_as(pixels, reinterpret_cast<T*>(samples), count); });
}

void Coding::copy(const VipsPel* from, bool from_has_alpha, VipsPel* samples, int count) const {
  const std::size_t from_bands = layout_.colours + (from_has_alpha ? 1 : 0);
  const std::size_t bands = layout_.bands();
  with_sample_type(layout_.format, [&]<class T>(T) {
    for (int i = 0; i < count; ++i) {
      const auto move = [&](int band) {
        std::memcpy(samples + (i * bands + band) * sizeof(T),
                    from + (i * from_bands + band) * sizeof(T), sizeof(T));
      };
      for (int band = first_; band < first_ + carried(); ++band) move(band);
      if (from_has_alpha && layout_.alpha) move(layout_.colours);
    }
  });
}

bool Reader::fetch(const Rect& area) {
  const VipsRect rect{area.x, area.y, area.width, area.height};
  if (!damaged_ && vips_region_prepare(region_.get(), &rect) == 0) return true;
  damaged_ = true;
  return false;
}

void Reader::read(const Coding& coding, const Rect& area, float* pixels, std::size_t stride) {
  const bool fetched = fetch(area);
  for (int y = area.y; y < area.bottom(); ++y, pixels += 4 * stride) {
    if (fetched) {
      coding.decode(at(area.x, y), pixels, area.width);
    } else {
      std::fill_n(pixels, 4 * area.width, 0.0F);
    }
  }
}

Result<Features> features_of(const Picture& picture, Subject subject) {
  const StoredValues values(picture);
  Result<Features> features = find_features(values, picture.rect(), subject);
  if (values.damaged()) return damage_in(picture.path);
  if (!features) return about(picture.path, features.error());
  return features;
}

}  // namespace rubbersheet::cli
