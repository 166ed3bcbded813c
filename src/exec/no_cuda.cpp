// Stands in for cuda_api.cu in a build that has no CUDA.
#include <stdexcept>

#include "exec/cuda_api.h"

namespace sinew::cuda_api {
namespace {

constexpr const char* kObstacle =
    "this build has no CUDA; with the CUDA Toolkit and a driver installed, remove build/ and build again";

[[noreturn]] void refuse() { throw std::runtime_error(kObstacle); }

}  // namespace

bool is_built() { return false; }
std::optional<std::string> obstacle() { return kObstacle; }
std::string describe() { refuse(); }
void* allocate(size_t /*bytes*/) { refuse(); }
void release(void* /*memory*/) noexcept {}
void upload(void* /*to*/, const void* /*from*/, size_t /*bytes*/) { refuse(); }
void download(void* /*to*/, const void* /*from*/, size_t /*bytes*/) { refuse(); }
void wait() { refuse(); }
void check_launch(const char* /*kernel*/) { refuse(); }

}  // namespace sinew::cuda_api
