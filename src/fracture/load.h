#pragma once

namespace sinew {

/// How far a move strains the most strained bond.
enum class BondLoad {
  borne,         ///< No bond passes its critical strain.
  too_much,      ///< Some bond does.
  far_too_much,  ///< Some bond passes it by so much that a shorter step would have broken it first.
};

}  // namespace sinew
