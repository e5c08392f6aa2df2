// How far the blocks of two pictures agree, beyond what chance and mere lines would give.
#pragma once

#include <span>

#include "match/pictures/blocks.h"

namespace rubbersheet::pictures {

/// How far the correlation without a move stands above the others, in their deviations.
inline double standing_of(const BlockMatch& block) { return block.standings(kSearch, kSearch); }

/// The blocks' mean standing, less what they owe to lines that merely run alike, as on any two
/// pages or around any two round pictures.
double standing_beyond_lines(std::span<const BlockMatch> blocks);

/// For each block, whether those around it agree too. Elsewhere, a twin that fits is chance.
std::vector<bool> in_agreeing_parts(std::span<const BlockMatch> blocks);

}  // namespace rubbersheet::pictures
