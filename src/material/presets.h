#pragma once

#include <vector>

#include "material/parameters.h"

namespace sinew {

struct Preset {
  const char* name;
  bool is_cloth;
  MaterialSettings material;
};

/// docs/fracture.md gives the sources for the presets that can break. A fracture energy is K² (1 − ν²) / E
/// for a toughness K.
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
      {"glass",
       false,
       {.young = 7e10, .poisson = 0.22, .density = 2500, .fracture_energy = 7.9, .strength = 4.1e7}},
      {"acrylic",
       false,
       {.young = 3.2e9, .poisson = 0.37, .density = 1200, .fracture_energy = 870, .strength = 7.1e7}},
      {"gelatin",
       false,
       {.young = 1.8e4,
        .poisson = 0.47,
        .density = 1030,
        .damping = 1,
        .fracture_energy = 27,
        .strength = 1e4}},
      {"silk",
       true,
       {.model = "stretch", .s0 = 4e5, .density = 200, .damping = 0.5, .thickness = 3e-4, .k_b = 1e-6}},
      {"cotton", true, MaterialSettings::cotton()},
      {"leather",
       true,
       {.model = "stretch", .s0 = 2e6, .density = 800, .damping = 3, .thickness = 1.5e-3, .k_b = 1e-3}},
      {"paper",
       true,
       {.young = 3.3e9,
        .poisson = 0.25,
        .density = 800,
        .damping = 1,
        .plastic_model = PlasticModel::multiplicative,
        .yield_stress = 2.5e7,
        .hardening = 1e9,
        .thickness = 1e-4,
        .k_b = 2.9e-4,
        .fracture_energy = 1.3e4,
        .strength = 4e7}},
  };
}

}  // namespace sinew
