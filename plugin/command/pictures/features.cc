#include "pictures/features.h"

#include "pictures/reader.h"
#include "rubbersheet/message.h"

namespace rubbersheet::cli {

Result<Features> features_of(const Picture& picture, Subject subject) {
  const StoredValues values(picture);
  Result<Features> features = find_features(values, picture.rect(), subject);
  if (values.damaged()) return damage_in(picture.path);
  if (!features) return Error{message("{0}: {1}", picture.path, features.error().message)};
  return features;
}

}  // namespace rubbersheet::cli
