#pragma once

#include "model/body.h"

namespace sinew {

/// Takes out those of the bonds that are still there, lays bare their particles, and finds the pieces anew.
/// Cloth also loses the bonds that no whole triangle bears out any longer.
void sever(Body& body, const std::vector<Break>& breaks);

/// Those bonds and no others, to bring back a saved state.
void sever_exactly(Body& body, const std::vector<Break>& breaks);

/// A break halfway along a bond, and square to it.
Break plain_break(const Cloud& cloud, int i, int j);

}  // namespace sinew
