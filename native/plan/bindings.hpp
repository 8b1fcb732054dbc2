#pragma once

#include <nanobind/nanobind.h>

namespace mlclique::plan {

// Adds the plan search to the module.
void bind(nanobind::module_ &module);

} // namespace mlclique::plan
