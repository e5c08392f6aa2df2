// The nodes that feed an operation.
#pragma once

#include <gegl-plugin.h>

#include <string_view>

namespace rubbersheet {

/// The producer of its input, past any graph's proxies. Null for none, and for a null node.
GeglNode* node_before(GeglNode* node);

/// The name of its operation. Empty for a null node.
std::string_view kind_of(GeglNode* node);

/// True if the input is a buffer that nothing has to compute, so that asking for all of it is free.
bool input_is_ready(GeglOperation* operation);

}  // namespace rubbersheet
