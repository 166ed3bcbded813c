#pragma once

#include <cstddef>

namespace cuda_double {

/// Null if there is no room.
void* allocate(size_t bytes);

/// False if that is not the start of an allocation.
bool release(void* memory);

/// Whether a range lies within one allocation.
bool is_allocated(const void* memory, size_t bytes);

bool is_on_device(const void* address);
bool is_on_host(const void* address);

/// Device memory can be reached while one of these lives.
struct Access {
  Access();
  Access(const Access&) = delete;
  ~Access();

  /// Whether the poison around every allocation is as it was. If not, it is laid again.
  bool are_margins_whole() const;
};

}  // namespace cuda_double
