#pragma once

#include "sinew/fit.h"

namespace sinew {

/// Plots a material's nominal stress over its stretch, and over that any test that it was fitted to.
void plot_stress_curve(const MaterialSettings& settings, const TensileTest* test);

}  // namespace sinew
