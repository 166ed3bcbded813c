#include "exec/cuda/memory_pool.h"

#include "exec/cuda/status.h"

namespace sinew::cuda_api {
namespace {

/// Spare blocks may add up to this many bytes more than those in use. Past that they are freed when a new one
/// is needed.
constexpr size_t kSpareAllowance = 64 << 20;

}  // namespace

MemoryPool::~MemoryPool() { free_spare_blocks(); }

void* MemoryPool::take(size_t bytes) {
  const auto fitting = spare_.lower_bound(bytes);
  if (fitting != spare_.end() && fitting->first <= 2 * bytes) {
    spare_bytes_ -= fitting->first;
    taken_bytes_ += fitting->first;
    return spare_.extract(fitting).mapped();
  }
  // A spare block that is slightly too small probably belonged to a table that is growing, so the new block
  // gets room for more growth.
  const bool is_growing = fitting != spare_.begin() && 2 * std::prev(fitting)->first > bytes;
  if (spare_bytes_ > taken_bytes_ + kSpareAllowance) free_spare_blocks();
  if (void* block = try_to_allocate(is_growing ? bytes + bytes / 2 : bytes)) return block;
  free_spare_blocks();
  if (void* block = try_to_allocate(bytes)) return block;
  fail_for_memory(bytes);
}

void MemoryPool::give_back(void* block) noexcept {
  const size_t bytes = sizes_.find(block)->second;
  spare_.emplace(bytes, block);
  spare_bytes_ += bytes;
  taken_bytes_ -= bytes;
}

void* MemoryPool::try_to_allocate(size_t bytes) {
  void* block = nullptr;
  const cudaError_t status =
      kind_ == Kind::device ? cudaMalloc(&block, bytes) : cudaMallocHost(&block, bytes);
  if (has_failed(status) && status == cudaErrorMemoryAllocation) return nullptr;
  check(status, "allocating memory");
  sizes_[block] = bytes;
  taken_bytes_ += bytes;
  return block;
}

void MemoryPool::free_spare_blocks() noexcept {
  for (const auto& [bytes, block] : spare_) {
    // The next CUDA call reports a sticky error again.
    has_failed(kind_ == Kind::device ? cudaFree(block) : cudaFreeHost(block));
    sizes_.erase(block);
  }
  spare_.clear();
  spare_bytes_ = 0;
}

void MemoryPool::fail_for_memory(size_t bytes) const {
  if (kind_ == Kind::pinned)
    throw std::runtime_error("the host could not pin " + in_megabytes(bytes) +
                             " of memory for the GPU; try --backend cpu");
  size_t free = 0, total = 0;
  const bool is_known = !has_failed(cudaMemGetInfo(&free, &total));
  throw std::runtime_error(
      "the GPU is out of memory: CUDA was asked for " + in_megabytes(bytes) + " more" +
      (is_known ? ", with " + in_megabytes(free) + " of " + in_megabytes(total) + " free" : "") +
      "; try fewer particles, or --backend cpu");
}

}  // namespace sinew::cuda_api
