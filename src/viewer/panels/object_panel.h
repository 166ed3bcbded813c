#pragma once

#include "viewer/panels/form.h"
#include "viewer/workspace.h"

namespace sinew {

/// Controls for the selected body's or collider's name, place, look and resolution. Returns whether the user
/// has asked to choose a texture.
bool offer_object(Workspace& space, Form& form);

/// Controls for what holds the selected body, and for its seams and pressure.
void offer_rigging(Workspace& space, Form& form);

/// Controls for gravity, air, the solver and the length of the run.
void offer_world(const Scene& scene, Form& form);

}  // namespace sinew
