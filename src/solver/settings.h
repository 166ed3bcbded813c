#pragma once

#include <array>
#include <optional>

#include "loads/air_settings.h"
#include "math/vec.h"

namespace sinew {

enum class Method { sissm, quasi_newton, xpbd, symplectic, mpm };

/// As a scene spells them.
inline constexpr std::array kMethodNames{"sissm", "quasi_newton", "xpbd", "explicit", "mpm"};

enum class Integrator { bdf2, euler, statics };

/// What is done with each Jacobi sweep.
enum class Accelerator {
  none,                 ///< It is taken as it is: the papers' method.
  conjugate_gradients,  ///< It gives the next search direction.
  two_level,            ///< Likewise, together with a correction from a coarse grid.
};

struct SolverSettings {
  Method method = Method::sissm;
  Integrator integrator = Integrator::bdf2;
  Accelerator accelerator = Accelerator::two_level;
  std::optional<int> substeps;
  std::optional<int> max_iterations;
  std::optional<double> tolerance;
  double flip = 0;  ///< For MPM: how much of FLIP is blended into APIC.

  bool is_static() const { return integrator == Integrator::statics; }
  /// Whether the method is one that works in steps as short as the stiffness asks for.
  bool needs_inertia() const { return method == Method::xpbd || is_explicit(); }
  bool is_explicit() const { return method == Method::symplectic || method == Method::mpm; }

  int iteration_limit(bool has_cloth) const {
    return max_iterations.value_or(!is_static() ? (method == Method::quasi_newton ? 100 : 50)
                                   : has_cloth  ? 50'000
                                                : 2000);
  }
  double wanted_residual(bool has_cloth) const {
    if (is_static()) return tolerance.value_or(1e-4);
    if (method != Method::sissm) return tolerance.value_or(method == Method::quasi_newton ? 1e-3 : 3e-3);
    return tolerance.value_or(accelerator != Accelerator::two_level ? 1e-3 : has_cloth ? 3e-2 : 1e-2);
  }
};

}  // namespace sinew
