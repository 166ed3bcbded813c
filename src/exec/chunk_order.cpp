#include "exec/chunk_order.h"

#include <algorithm>
#include <numeric>

#include "exec/crew.h"

namespace sinew {

ChunkOrder::ChunkOrder(const Device& device, std::span<const float> places)
    : count_(static_cast<int>(places.size())) {
  const int chunks = detail::chunks(count_);
  const int threads = min(device.threads(), chunks);
  if (device.is_remote() || threads <= 1) return;

  std::vector<float> means(chunks);
  for (int chunk = 0; chunk < chunks; ++chunk) {
    const int first = chunk * detail::kChunk;
    const auto own = places.subspan(first, min(detail::kChunk, count_ - first));
    means[chunk] = std::accumulate(own.begin(), own.end(), 0.0F) / static_cast<float>(own.size());
  }
  chunks_.resize(chunks);
  std::iota(chunks_.begin(), chunks_.end(), 0);
  std::ranges::sort(chunks_, {}, [&](int chunk) { return means[chunk]; });
  // Within its share, a thread goes through memory in order.
  const auto share = [&](int thread) { return chunks_.begin() + Crew::first_item(chunks, thread, threads); };
  for (int thread = 0; thread < threads; ++thread) std::sort(share(thread), share(thread + 1));
}

}  // namespace sinew
