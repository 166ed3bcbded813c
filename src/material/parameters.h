#pragma once

#include <array>

#include "sinew/material.h"

namespace sinew {

/// A number in MaterialSettings, with all that the scene reader and the viewer need to offer it.
struct Parameter {
  const char* key;
  const char* label;
  const char* help;
  double MaterialSettings::*value;
  double low, high;  ///< The range that a scene file may use.
  double slider_low, slider_high;
  bool is_logarithmic;
};

inline constexpr Parameter kYoung{"young",
                                  "Young (Pa)",
                                  "Young's modulus: about 1e4 for jelly and 1e7 for rubber.",
                                  &MaterialSettings::young,
                                  1e-3,
                                  1e13,
                                  1e3,
                                  1e9,
                                  true};
inline constexpr Parameter kPoisson{"poisson",
                                    "Poisson",
                                    "Poisson's ratio: the nearer to 0.5, the better volume is kept.",
                                    &MaterialSettings::poisson,
                                    0,
                                    0.499,
                                    0,
                                    0.49,
                                    false};
inline constexpr Parameter kMooney{"mooney",
                                   "C2 / (C1 + C2)",
                                   "The part of the shear modulus that resists change of area.",
                                   &MaterialSettings::mooney,
                                   0,
                                   0.9,
                                   0,
                                   0.9,
                                   false};
inline constexpr Parameter kS0{
    "s0", "s0 (Pa)", "Stretch stiffness: half of Young's modulus.", &MaterialSettings::s0, 1e-3, 1e13, 1e3,
    1e9,  true};
inline constexpr Parameter kDensity{
    "density", "Density (kg/m3)", "Water has 1000.", &MaterialSettings::density, 1e-3, 1e6, 10, 1e4, true};
inline constexpr Parameter kDamping{"damping",
                                    "Damping (1/s)",
                                    "How fast wobbling dies down. Flight and spin are left alone.",
                                    &MaterialSettings::damping,
                                    0,
                                    1e6,
                                    0,
                                    50,
                                    false};

inline constexpr Parameter kThickness{"thickness",
                                      "Thickness (m)",
                                      "Sets mass, stretch stiffness and the gap kept in contact.",
                                      &MaterialSettings::thickness,
                                      1e-7,
                                      10,
                                      1e-4,
                                      1e-2,
                                      true};
inline constexpr Parameter kRigidity{"k_b",
                                     "k_b (N m)",
                                     "Bending rigidity: about 1e-6 for silk and 1e-3 for leather.",
                                     &MaterialSettings::k_b,
                                     0,
                                     1e13,
                                     1e-8,
                                     1e-1,
                                     true};
inline constexpr Parameter kStrainLimit{"strain_limit",
                                        "Strain limit",
                                        "Stretch near which it stiffens steeply. 0 is none.",
                                        &MaterialSettings::strain_limit,
                                        0,
                                        10,
                                        0,
                                        0.3,
                                        false};

inline constexpr Parameter kYieldStress{"yield_stress",
                                        "Yield (Pa)",
                                        "The pull or push at which it starts to flow.",
                                        &MaterialSettings::yield_stress,
                                        0,
                                        1e13,
                                        1e2,
                                        1e8,
                                        true};
inline constexpr Parameter kHardening{"hardening",
                                      "Hardening (Pa)",
                                      "How much the yield stress grows for each unit of plastic strain.",
                                      &MaterialSettings::hardening,
                                      0,
                                      1e13,
                                      0,
                                      1e8,
                                      true};
inline constexpr Parameter kCriticalStretch{"critical_stretch",
                                            "Breaks at",
                                            "A bond fails at this many times its first length.",
                                            &MaterialSettings::critical_stretch,
                                            1.0001,
                                            1e3,
                                            1.01,
                                            4,
                                            true};

inline constexpr Parameter kFractureEnergy{"energy",
                                           "Energy (J/m2)",
                                           "What a crack takes: about 8 for glass and 1e4 for rubber.",
                                           &MaterialSettings::fracture_energy,
                                           1e-9,
                                           1e9,
                                           1,
                                           1e5,
                                           true};
inline constexpr Parameter kStrength{"strength",
                                     "Strength (Pa)",
                                     "The tension that starts a crack where there is none.",
                                     &MaterialSettings::strength,
                                     1e-3,
                                     1e13,
                                     1e3,
                                     1e9,
                                     true};

struct BasisParameter {
  const char* key;
  const char* label;
  Basis MaterialSettings::*value;
};

inline constexpr BasisParameter kBasis{"basis", "Basis", &MaterialSettings::basis};
inline constexpr BasisParameter kDilatationBasis{"dilatation_basis", "Dilatation basis",
                                                 &MaterialSettings::dilatation_basis};

/// The parameters that every material has, whatever its law.
inline constexpr std::array kCommonParameters{kDensity, kDamping};

/// The further parameters of cloth. A scene gives the thickness with the body.
inline constexpr std::array kClothParameters{kRigidity, kStrainLimit};

}  // namespace sinew
