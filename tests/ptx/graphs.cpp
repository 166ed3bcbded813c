// The runtime's graphs, as far as they are chains of kernels and conditional nodes. What NVIDIA's
// documentation forbids is refused.
#include <deque>
#include <memory>
#include <set>

#include "stand_in.h"

using ptx::stand_in;
namespace microseconds = ptx::microseconds;

struct CUgraphNode_st {
  ptx::KernelCall call;  ///< Or else it is a conditional node, and has the rest.
  uint64_t handle = 0;
  bool is_loop = false;
  std::unique_ptr<CUgraph_st> body;
  cudaGraph_t body_address = nullptr;  ///< The runtime hands out a pointer to this.
};

struct CUgraph_st {
  CUgraph_st* parent = nullptr;
  std::deque<CUgraphNode_st> nodes;
  std::set<uint64_t> unused_handles;
  std::shared_ptr<bool> is_instantiated = std::make_shared<bool>();
};

/// It has its own copy of the graph, which later changes to that do not reach.
struct CUgraphExec_st {
  struct Node {
    ptx::KernelCall call;
    uint64_t handle;
    bool is_loop;
    std::vector<Node> body;
  };

  std::vector<Node> nodes;
  std::shared_ptr<bool> is_instantiated;
};

namespace {

using Nodes = std::vector<CUgraphExec_st::Node>;

Nodes copy_of(const CUgraph_st& graph) {
  Nodes nodes;
  for (const CUgraphNode_st& node : graph.nodes)
    nodes.push_back({node.call, node.handle, node.is_loop, node.body ? copy_of(*node.body) : Nodes()});
  return nodes;
}

bool has_unused_handle(const CUgraph_st& graph) {
  return !graph.unused_handles.empty() || std::ranges::any_of(graph.nodes, [](const CUgraphNode_st& node) {
    return node.body && has_unused_handle(*node.body);
  });
}

bool have_one_topology(const Nodes& a, const Nodes& b) {
  return std::ranges::equal(a, b, [](const auto& one, const auto& other) {
    return one.handle == other.handle && one.is_loop == other.is_loop &&
           have_one_topology(one.body, other.body);
  });
}

int count_nodes(const Nodes& nodes) {
  int count = 0;
  for (const auto& node : nodes) count += 1 + count_nodes(node.body);
  return count;
}

/// A node that did not depend on the one before could run beside it.
bool follows_last(const CUgraph_st& graph, const cudaGraphNode_t* dependencies, size_t count) {
  return graph.nodes.empty() ? count == 0 : count == 1 && dependencies[0] == &graph.nodes.back();
}

/// One launch of a graph.
class GraphRun {
 public:
  void run(const Nodes& nodes, int first_number = 1) {
    for (const auto& node : nodes) {
      if (node.handle != 0) values_.try_emplace(node.handle);
    }
    for (const auto& node : nodes) {
      if (node.handle == 0)
        stand_in().run(node.call,
                       {first_number, [&](uint64_t handle, unsigned value) { set(handle, value); }});
      for (bool again = node.handle != 0; again && is_set(node.handle); again = node.is_loop)
        run(node.body, first_number + 1);
      first_number += 1 + count_nodes(node.body);
    }
  }

 private:
  void set(uint64_t handle, unsigned value) {
    if (!values_.contains(handle)) throw ptx::Fault("a conditional handle of another graph was set");
    values_[handle] = value;
  }

  /// A handle has no default, so each look at it must follow a kernel that has set it.
  bool is_set(uint64_t handle) {
    stand_in().timeline.keep_device_busy(microseconds::kConditional);
    const std::optional<unsigned> value = std::exchange(values_[handle], std::nullopt);
    if (!value && stand_in().fault.empty())
      stand_in().fault = "no kernel set the handle of a conditional node";
    return value.value_or(0) != 0;
  }

  std::map<uint64_t, std::optional<unsigned>> values_;
};

cudaError_t set_kernel(ptx::KernelCall& call, const cudaKernelNodeParams& parameters) {
  auto prepared =
      stand_in().prepare(parameters.func, parameters.gridDim, parameters.blockDim, parameters.kernelParams);
  if (!prepared) return cudaErrorInvalidValue;
  call = std::move(*prepared);
  stand_in().timeline.keep_host_busy(microseconds::kNodeUpdate);
  return cudaSuccess;
}

}  // namespace

// NOLINTBEGIN(readability-identifier-naming, readability-inconsistent-declaration-parameter-name): the names
// are NVIDIA's.
extern "C" {

cudaError_t cudaGraphCreate(cudaGraph_t* graph, unsigned flags) {
  return stand_in().serve([&] {
    if (flags != 0) return cudaErrorInvalidValue;
    *graph = new CUgraph_st;
    ++stand_in().live_handles;
    return cudaSuccess;
  });
}

cudaError_t cudaGraphDestroy(cudaGraph_t graph) {
  if (graph->parent) return cudaErrorInvalidValue;  // A body belongs to its node.
  delete graph;
  --stand_in().live_handles;
  return cudaSuccess;
}

cudaError_t cudaGraphAddKernelNode(cudaGraphNode_t* node, cudaGraph_t graph,
                                   const cudaGraphNode_t* dependencies, size_t count,
                                   const cudaKernelNodeParams* parameters) {
  return stand_in().serve([&] {
    if (!follows_last(*graph, dependencies, count)) return cudaErrorInvalidValue;
    *node = &graph->nodes.emplace_back();
    return set_kernel((*node)->call, *parameters);
  });
}

cudaError_t cudaGraphKernelNodeSetParams(cudaGraphNode_t node, const cudaKernelNodeParams* parameters) {
  return stand_in().serve(
      [&] { return node->body ? cudaErrorInvalidValue : set_kernel(node->call, *parameters); });
}

#if CUDART_VERSION >= 12040
cudaError_t cudaGraphConditionalHandleCreate(cudaGraphConditionalHandle* handle, cudaGraph_t graph,
                                             unsigned /*default_value*/, unsigned flags) {
  static uint64_t last_handle = 0;
  return stand_in().serve([&] {
    if (flags != 0 || stand_in().settings.refuses_graphs) return cudaErrorNotSupported;
    graph->unused_handles.insert(*handle = ++last_handle);
    return cudaSuccess;
  });
}

cudaError_t cudaGraphAddNode(cudaGraphNode_t* node, cudaGraph_t graph, const cudaGraphNode_t* dependencies,
#if CUDART_VERSION >= 13000
                             const cudaGraphEdgeData* /*edges*/,
#endif
                             size_t count, cudaGraphNodeParams* parameters) {
  return stand_in().serve([&] {
    if (parameters->type != cudaGraphNodeTypeConditional) return cudaErrorNotSupported;
    cudaConditionalNodeParams& conditional = parameters->conditional;
    // A handle serves one node, of the graph that it was made for.
    if (conditional.size != 1 || !follows_last(*graph, dependencies, count) ||
        graph->unused_handles.erase(conditional.handle) == 0)
      return cudaErrorInvalidValue;
    CUgraphNode_st& added = graph->nodes.emplace_back();
    added.handle = conditional.handle;
    added.is_loop = conditional.type == cudaGraphCondTypeWhile;
    added.body = std::make_unique<CUgraph_st>();
    added.body->parent = graph;
    added.body_address = added.body.get();
    conditional.phGraph_out = &added.body_address;
    *node = &added;
    return cudaSuccess;
  });
}
#endif

cudaError_t cudaGraphInstantiate(cudaGraphExec_t* executable, cudaGraph_t graph,
                                 unsigned long long /*flags*/) {
  return stand_in().serve([&] {
    if (graph->parent || has_unused_handle(*graph)) return cudaErrorInvalidValue;
    // A graph with conditional nodes may have only one instantiation at a time.
    if (std::exchange(*graph->is_instantiated, true)) return cudaErrorNotSupported;
    *executable = new CUgraphExec_st{copy_of(*graph), graph->is_instantiated};
    ++stand_in().live_handles;
    ++stand_in().counts.instantiations;
    stand_in().timeline.keep_host_busy(microseconds::kInstantiation);
    return cudaSuccess;
  });
}

cudaError_t cudaGraphExecDestroy(cudaGraphExec_t executable) {
  *executable->is_instantiated = false;
  delete executable;
  --stand_in().live_handles;
  return cudaSuccess;
}

cudaError_t cudaGraphExecUpdate(cudaGraphExec_t executable, cudaGraph_t graph,
                                cudaGraphExecUpdateResultInfo* /*result*/) {
  return stand_in().serve([&] {
    Nodes nodes = copy_of(*graph);
    if (!have_one_topology(nodes, executable->nodes)) return cudaErrorGraphExecUpdateFailure;
    stand_in().timeline.keep_host_busy(count_nodes(nodes) * microseconds::kNodeUpdate);
    executable->nodes = std::move(nodes);
    return cudaSuccess;
  });
}

cudaError_t cudaGraphLaunch(cudaGraphExec_t executable, cudaStream_t /*stream*/) {
  return stand_in().serve([&] {
    ++stand_in().counts.launches;
    stand_in().timeline.keep_host_busy(microseconds::kGraphLaunch);
    GraphRun().run(executable->nodes);
    return cudaSuccess;
  });
}

}  // extern "C"
// NOLINTEND(readability-identifier-naming, readability-inconsistent-declaration-parameter-name)
