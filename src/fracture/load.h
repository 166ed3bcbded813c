#pragma once

namespace sinew {

/// How far a move loads the place that is nearest to cracking.
enum class BondLoad {
  borne,         ///< Nothing breaks.
  over_limit,    ///< Something breaks.
  far_too_much,  ///< The place is so far past its limit that a shorter step would have broken it first.
};

/// Classifies a load that is given as a multiple of what can be borne.
inline BondLoad bond_load(double load, double far_past) {
  return load > far_past ? BondLoad::far_too_much : load > 1 ? BondLoad::over_limit : BondLoad::borne;
}

}  // namespace sinew
