#pragma once

#include <span>
#include <string>

#include "sinew/snapshot.h"

namespace sinew {

/// A body's particles and their fields, as a VTK unstructured grid.
std::string format_vtu(const Body& body, const BodySnapshot& now);

struct TimedFile {
  double time;
  std::string name;
};

/// A ParaView time series.
std::string format_pvd(std::span<const TimedFile> files);

}  // namespace sinew
