#pragma once

#include <vector>

#include "material/parameters.h"

namespace sinew {

struct Preset {
  const char* name;
  bool is_cloth;
  MaterialSettings material;
};

inline std::vector<Preset> presets() {
  return {
      {"jelly", false, {.young = 2e4, .poisson = 0.45, .density = 1050, .damping = 0.5}},
      {"rubber",
       false,
       {.model = "mooney_rivlin", .young = 2e6, .poisson = 0.47, .density = 1100, .damping = 2}},
      {"dough",
       false,
       {.young = 6e4,
        .poisson = 0.4,
        .density = 1200,
        .damping = 10,
        .plastic_model = PlasticModel::multiplicative,
        .yield_stress = 2e3,
        .hardening = 2e3}},
      {"silk",
       true,
       {.model = "stretch", .s0 = 4e5, .density = 200, .damping = 0.5, .thickness = 3e-4, .k_b = 1e-6}},
      {"cotton", true, MaterialSettings::cotton()},
      {"leather",
       true,
       {.model = "stretch", .s0 = 2e6, .density = 800, .damping = 3, .thickness = 1.5e-3, .k_b = 1e-3}},
  };
}

}  // namespace sinew
