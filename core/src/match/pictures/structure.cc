#include "match/pictures/structure.h"

namespace rubbersheet::pictures {

Structure::Structure(const GreyPlane& grey) {
  // Of the picture's range, for each cell: a slope below this is the rounding of 8 bits.
  constexpr float kPlain = 1e-3F;
  // Gives the shade about the edges' variance.
  constexpr float kShadeGain = 0.5F;
  const Eigen::Index w = grey.rows();
  const Eigen::Index h = grey.cols();
  present = (grey == grey).cast<float>();
  edges = {GreyPlane::Zero(w, h), GreyPlane::Zero(w, h)};
  shade = GreyPlane::Zero(w, h);
  if (w < 3 || h < 3) return;
  const bool whole = present.minCoeff() > 0;
  // Means are taken over what is present.
  const GreyPlane near = whole ? GreyPlane() : GreyPlane(1 / smoothed(present, 1).max(1e-6F));
  const GreyPlane far = whole ? GreyPlane() : GreyPlane(1 / smoothed(present, 2).max(1e-6F));
  const auto mean_of = [&](const GreyPlane& plane, Eigen::Index gap) -> GreyPlane {
    if (whole) return smoothed(plane, gap);
    return smoothed((present > 0).select(plane, 0), gap) * (gap == 1 ? near : far);
  };
  const GreyPlane fine = mean_of(grey, 1);
  const auto inner = [&](auto& plane, int x = 0, int y = 0) {
    return plane.block(1 + x, 1 + y, w - 2, h - 2);
  };
  GreyPlane dx = GreyPlane::Zero(w, h);
  GreyPlane dy = GreyPlane::Zero(w, h);
  inner(dx) = 0.5F * (inner(fine, 1, 0) - inner(fine, -1, 0));
  inner(dy) = 0.5F * (inner(fine, 0, 1) - inner(fine, 0, -1));
  const GreyPlane energy = dx.square() + dy.square();
  const GreyPlane around = mean_of(mean_of(energy, 1), 2) + kPlain * kPlain;
  const GreyPlane gain = present / (energy + around);
  edges = {(dx.square() - dy.square()) * gain, 2 * dx * dy * gain};
  const GreyPlane relief = fine - mean_of(fine, 2);
  shade = kShadeGain * present * relief * (relief.square() + around).rsqrt();
}

}  // namespace rubbersheet::pictures
