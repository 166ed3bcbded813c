// In a wall that is a few particles thick, F averages bending away, and the second term of a solid's energy
// bears it instead (solid_kernels.h). The stiffness of that term depends on the spacing, and not on the
// thickness. So each family is given an analytic pure bending, and its second term is scaled until the energy
// is what the wall's true section would have.
#pragma once

#include "geometry/walls.h"
#include "model/live_body.h"

namespace sinew {

class Families;

class ThinParts {
 public:
  /// The body must have no broken bonds.
  ThinParts(const LiveBody& body, const std::vector<Wall>& walls);

  struct Fit {
    double factor = 1;     ///< The factor on the energy's second term.
    double stiffness = 1;  ///< The rigidity that this gives, over the true one, in the worse kind of bending.
  };

  /// Fits the factor for the wall that had this index in the constructor's list.
  Fit fit(int wall, const Material& material) const;

 private:
  /// Twice the energy of bending, per unit of each modulus, summed over the particles nearby. Each is a
  /// quadratic form in three motions: a curvature along the wall, one across it, and a thinning that grows
  /// with height.
  struct Bending {
    double wanted = 0;  ///< The section's second moment.
    double wide = 0;    ///< `wanted`, weighted from 0 for a rod to 1 for a plate.
    Sym3<double> shear{}, bulk{}, misfit{};

    void add(const Bending& other, double weight);
  };

  static Bending bend(const Cloud& cloud, const Families& families, const Wall& wall);

  std::vector<Bending> bendings_;
};

}  // namespace sinew
