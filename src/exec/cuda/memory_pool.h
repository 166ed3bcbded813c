#pragma once

#include <cstddef>
#include <map>
#include <unordered_map>

namespace sinew::cuda_api {

/// Keeps released blocks for later use, because cudaMalloc is slow and cudaFree waits for the device. A block
/// may be reused at once, since all that touches it is in one stream.
class MemoryPool {
 public:
  enum class Kind { device, pinned };

  explicit MemoryPool(Kind kind) : kind_(kind) {}
  MemoryPool(const MemoryPool&) = delete;
  MemoryPool& operator=(const MemoryPool&) = delete;
  ~MemoryPool();

  void* take(size_t bytes);
  void give_back(void* block) noexcept;

 private:
  void* try_to_allocate(size_t bytes);
  void free_spare_blocks() noexcept;
  [[noreturn]] void fail_for_memory(size_t bytes) const;

  Kind kind_;
  std::unordered_map<void*, size_t> sizes_;  ///< Of all blocks, taken or spare.
  std::multimap<size_t, void*> spare_;       ///< By size.
  size_t spare_bytes_ = 0;
  size_t taken_bytes_ = 0;
};

}  // namespace sinew::cuda_api
