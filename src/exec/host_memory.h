// The memory of a device that is the host's own processor.
#pragma once

#include <cstddef>

namespace sinew::host_memory {

/// The memory is zeroed, and starts on a cache line. Throws std::bad_alloc.
void* allocate(size_t bytes);

/// Takes what allocate() returned, or null.
void release(void* memory) noexcept;

}  // namespace sinew::host_memory
