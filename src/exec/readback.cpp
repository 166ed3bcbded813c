#include "exec/readback.h"

#include "exec/cuda_api.h"

namespace sinew {

Readback::~Readback() {
  if (pinned_) device_.stream().release_pinned(pinned_);
}

void Readback::request(const void* from, size_t bytes) {
  if (!device_.is_remote()) return void(bytes_ = from);
  if (bytes == 0) return;
  cuda_api::Stream& stream = device_.stream();
  if (bytes > capacity_) {
    // A request that has grown once is likely to grow again.
    const size_t capacity = capacity_ == 0 ? bytes : bytes + bytes / 2;
    stream.release_pinned(std::exchange(pinned_, stream.allocate_pinned(capacity)));
    capacity_ = capacity;
  }
  bytes_ = pinned_;
  requested_at_ = stream.count_waits();
  stream.download_to_pinned(pinned_, from, bytes);
}

const void* Readback::get() {
  if (pinned_ && requested_at_ == device_.stream().count_waits()) device_.wait();
  return bytes_;
}

}  // namespace sinew
