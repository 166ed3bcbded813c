// Stands in for the folder cuda/ in a build that has no CUDA.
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
std::optional<std::string> graph_obstacle() { return kObstacle; }
void disable_graphs(const std::optional<std::string>& /*reason*/) {}
std::unique_ptr<Stream> open_stream() { refuse(); }

}  // namespace sinew::cuda_api
