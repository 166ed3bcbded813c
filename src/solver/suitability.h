// Which solver can take which scene.
#pragma once

#include <vector>

#include "model/body.h"
#include "solver/settings.h"

namespace sinew {

/// Throws InputError if the method cannot do what the other settings or the bodies ask.
void check_solver(const SolverSettings& settings, const std::vector<Body>& bodies);

/// Throws InputError if the body needs bonds, which the material point method does not have.
void check_for_mpm(const BodySettings& body);

}  // namespace sinew
