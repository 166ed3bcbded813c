// Which solver can take which scene.
#pragma once

#include "sinew/body.h"
#include "sinew/scene.h"

namespace sinew {

/// Throws InputError if the method does not support the other settings, the body's features or its number of
/// particles.
void check_solver(const SolverSettings& settings, const BodySettings& body, int particles);

template <class Bodies>
void check_solver(const SolverSettings& settings, const Bodies& bodies) {
  for (const auto& body : bodies) check_solver(settings, body, body.count());
}

/// Throws InputError if the body needs bonds, which the material point method does not have.
void check_for_mpm(const BodySettings& body);

}  // namespace sinew
