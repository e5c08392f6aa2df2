// Comparing two small pictures at every shift at once.
#pragma once

#include "match/pictures/fourier.h"
#include "match/pictures/pyramid.h"
#include "match/pictures/structure.h"

namespace rubbersheet::pictures {

struct Spectra {
  Spectra(const Grid& where, GreyPlane grey) : grid(where) {
    const Structure structure(std::move(grey));
    const GreyPlane energy = structure.edges[0].square() + structure.edges[1].square();
    edges = {spectrum_of(structure.edges[0]), spectrum_of(structure.edges[1])};
    shade = spectrum_of(structure.shade);
    energies = spectrum_of(energy);
  }

  Grid grid;
  std::array<ComplexPlane, 2> edges;
  ComplexPlane shade;
  ComplexPlane energies;
};

/// How far the correlation at each shift stands above chance, and the sum of the shades' products.
struct ShiftScores {
  ShiftScores(const Spectra& a, const Spectra& b) {
    // Of the most that the pictures could share. It holds back a sliver of overlap.
    constexpr float kLeastShared = 0.1F;
    ComplexPlane shared;
    add_cross_spectrum(a.energies, b.energies, false, shared);
    invert_spectrum(shared);
    ComplexPlane sums;
    add_cross_spectrum(a.edges[0], b.edges[0], false, sums);
    add_cross_spectrum(a.edges[1], b.edges[1], false, sums);
    add_cross_spectrum(a.shade, b.shade, true, sums);
    invert_spectrum(sums);
    scores = (sums.real + sums.imaginary.abs()) *
             (shared.real.max(0) + kLeastShared * shared.real.maxCoeff() + 1).rsqrt();
    shades = std::move(sums.imaginary);
  }

  GreyPlane scores;
  GreyPlane shades;
};

}  // namespace rubbersheet::pictures
