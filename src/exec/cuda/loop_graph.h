#pragma once

#include <cuda_runtime_api.h>

#include <vector>

#include "exec/cuda_api.h"

namespace sinew::cuda_api {

/// One line of a recorded loop: a launch, or the start or the end of a conditional part.
struct LoopLine {
  enum class Kind { launch, begin_while, begin_if, end };

  Kind kind;
  Gate gate;
  int most_turns = 0;
  const void* function = nullptr;
  int blocks = 0;
  std::vector<std::byte> kernel;

  bool has_shape_of(const LoopLine& other) const { return kind == other.kind && function == other.function; }
  bool has_arguments_of(const LoopLine& other) const {
    return gate.open == other.gate.open && most_turns == other.most_turns && blocks == other.blocks &&
           kernel == other.kernel;
  }
};

using LoopScript = std::vector<LoopLine>;

/// The counters in device memory that a stream's launches share.
struct Counters {
  unsigned arrivals;
  int turns_left;
};

/// A loop as a CUDA graph with a WHILE node, which the device runs to its end with no word from the host.
/// Making one is slow, so it is kept, and given the arguments of each later loop that has the same shape.
class LoopGraph {
 public:
  LoopGraph(LoopScript script, Counters* counters);

  bool has_shape_of(const LoopScript& script) const;
  void update(LoopScript script);
  void launch(cudaStream_t stream) const;

 private:
  /// The node that each line has become. The start and the end of a part have the kernels that steer it.
  struct Node {
    cudaGraphNode_t node = nullptr;
    unsigned long long handle = 0;
    size_t begin = 0;  ///< The line that starts the part.
  };

  struct Destroy {
    void operator()(cudaGraph_t graph) const;
    void operator()(cudaGraphExec_t graph) const;
  };

  size_t add_lines(size_t line, cudaGraph_t graph, cudaGraphNode_t& last);
  size_t add_conditional(size_t line, cudaGraph_t graph, cudaGraphNode_t& last);
  void add_kernel(size_t line, cudaGraph_t graph, cudaGraphNode_t& last);
  template <class Use>
  void with_parameters(size_t line, Use use);

  LoopScript script_;
  Counters* counters_;
  std::vector<Node> nodes_;
  std::unique_ptr<CUgraph_st, Destroy> graph_;
  std::unique_ptr<CUgraphExec_st, Destroy> executable_;
};

}  // namespace sinew::cuda_api
