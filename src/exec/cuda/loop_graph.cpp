#include "exec/cuda/loop_graph.h"

#include <algorithm>

#include "exec/cuda/own_kernels.h"
#include "exec/cuda/status.h"

namespace sinew::cuda_api {
namespace {

constexpr const char* kBuilding = "building a graph";

}  // namespace

void LoopGraph::Destroy::operator()(cudaGraph_t graph) const { has_failed(cudaGraphDestroy(graph)); }
void LoopGraph::Destroy::operator()(cudaGraphExec_t graph) const { has_failed(cudaGraphExecDestroy(graph)); }

LoopGraph::LoopGraph(LoopScript script, Counters* counters)
    : script_(std::move(script)), counters_(counters), nodes_(script_.size()) {
  cudaGraph_t graph = nullptr;
  check(cudaGraphCreate(&graph, 0), kBuilding);
  graph_.reset(graph);
  cudaGraphNode_t last = nullptr;
  add_lines(0, graph, last);
  cudaGraphExec_t executable = nullptr;
  check(cudaGraphInstantiate(&executable, graph, 0), kBuilding);
  executable_.reset(executable);
}

template <class Use>
void LoopGraph::with_parameters(size_t line, Use use) {
  LoopLine& own = script_[line];
  if (own.kind == LoopLine::Kind::launch) {
    LaunchControl control{own.gate, &counters_->arrivals};
    void* arguments[] = {own.kernel.data(), &control};
    return use(cudaKernelNodeParams{const_cast<void*>(own.function), dim3(own.blocks), dim3(kThreadsInBlock),
                                    0, arguments, nullptr});
  }
  const bool is_loop = script_[nodes_[line].begin].kind == LoopLine::Kind::begin_while;
  Steering steering{nodes_[line].handle, own.gate.open, is_loop ? &counters_->turns_left : nullptr,
                    own.most_turns};
  void* arguments[] = {&steering};
  use(cudaKernelNodeParams{const_cast<void*>(steer_function()), dim3(1), dim3(1), 0, arguments, nullptr});
}

/// Appends a node after `last` for each line of the current conditional part, and returns the line that ends
/// the part.
size_t LoopGraph::add_lines(size_t line, cudaGraph_t graph, cudaGraphNode_t& last) {
  for (; line < script_.size() && script_[line].kind != LoopLine::Kind::end; ++line) {
    if (script_[line].kind == LoopLine::Kind::launch) {
      add_kernel(line, graph, last);
    } else {
      line = add_conditional(line, graph, last);
    }
  }
  return line;
}

void LoopGraph::add_kernel(size_t line, cudaGraph_t graph, cudaGraphNode_t& last) {
  with_parameters(line, [&](const cudaKernelNodeParams& parameters) {
    check(cudaGraphAddKernelNode(&nodes_[line].node, graph, &last, last ? 1 : 0, &parameters), kBuilding);
  });
  last = nodes_[line].node;
}

/// Adds a WHILE or IF node with its body, and returns the line that ends the body.
size_t LoopGraph::add_conditional([[maybe_unused]] size_t line, [[maybe_unused]] cudaGraph_t graph,
                                  [[maybe_unused]] cudaGraphNode_t& last) {
#if CUDART_VERSION >= 12040
  const bool is_loop = script_[line].kind == LoopLine::Kind::begin_while;
  nodes_[line].begin = line;
  check(cudaGraphConditionalHandleCreate(&nodes_[line].handle, graph, 0, 0), kBuilding);
  add_kernel(line, graph, last);

  cudaGraphNodeParams parameters{};
  parameters.type = cudaGraphNodeTypeConditional;
  parameters.conditional.handle = nodes_[line].handle;
  parameters.conditional.type = is_loop ? cudaGraphCondTypeWhile : cudaGraphCondTypeIf;
  parameters.conditional.size = 1;
#if CUDART_VERSION >= 13000
  check(cudaGraphAddNode(&last, graph, &nodes_[line].node, nullptr, 1, &parameters), kBuilding);
#else
  check(cudaGraphAddNode(&last, graph, &nodes_[line].node, 1, &parameters), kBuilding);
#endif

  cudaGraph_t body = parameters.conditional.phGraph_out[0];
  cudaGraphNode_t last_in_body = nullptr;
  const size_t end = add_lines(line + 1, body, last_in_body);
  nodes_[end] = {nullptr, nodes_[line].handle, line};
  if (is_loop) add_kernel(end, body, last_in_body);
  return end;
#else
  throw std::runtime_error("graphs that loop need CUDA 12.4");
#endif
}

bool LoopGraph::has_shape_of(const LoopScript& script) const {
  return std::ranges::equal(script_, script, &LoopLine::has_shape_of);
}

/// Changes the source graph and then updates the executable from it, because that is the method which NVIDIA
/// documents for the bodies of conditional nodes.
void LoopGraph::update(LoopScript script) {
  constexpr const char* kUpdating = "updating a graph";
  std::swap(script_, script);
  bool has_changed = false;
  for (size_t line = 0; line < script_.size(); ++line) {
    if (!nodes_[line].node || script_[line].has_arguments_of(script[line])) continue;
    with_parameters(line, [&](const cudaKernelNodeParams& parameters) {
      check(cudaGraphKernelNodeSetParams(nodes_[line].node, &parameters), kUpdating);
    });
    has_changed = true;
  }
  cudaGraphExecUpdateResultInfo result{};
  if (has_changed) check(cudaGraphExecUpdate(executable_.get(), graph_.get(), &result), kUpdating);
}

void LoopGraph::launch(cudaStream_t stream) const {
  check(cudaGraphLaunch(executable_.get(), stream), "launching a graph");
}

}  // namespace sinew::cuda_api
