#pragma once

#include <utility>
#include <vector>

#include "model/body_topology.h"
#include "model/model.h"

namespace sinew {

/// Which bonds of a model are left. Every change raises the revision.
///
/// Nobody is told of a change. A class that builds tables from the topology keeps a TopologyWatch, and brings
/// them up to date when it is next used. So breaking bonds needs no list of who depends on them, nor an order
/// to call them in.
class Topology {
 public:
  explicit Topology(const Model& model)
      : model_(model), bodies_(model.bodies().begin(), model.bodies().end()) {}

  const BodyTopology& of(int body) const { return bodies_[body]; }
  long revision() const { return revision_; }

  /// How many pieces there are in the bodies that have any. See BodyTopology::pieces().
  int count_broken_pieces() const {
    int count = 0;
    for (const BodyTopology& body : bodies_) count += body.pieces().count;
    return count;
  }

  void sever(int body, const std::vector<Break>& breaks) { changing(body).sever(breaks); }
  void sever_exactly(int body, const std::vector<Break>& breaks) { changing(body).sever_exactly(breaks); }

  /// Puts every bond back. The solvers' tables can only lose bonds, so they have to be built anew after this.
  void mend() {
    for (int b = 0; b < std::ssize(bodies_); ++b) changing(b) = BodyTopology(model_.bodies()[b]);
  }

 private:
  BodyTopology& changing(int body) {
    ++revision_;
    return bodies_.at(body);
  }

  const Model& model_;
  std::vector<BodyTopology> bodies_;
  long revision_ = 0;
};

/// Remembers which revision of a topology its owner has seen.
class TopologyWatch {
 public:
  explicit TopologyWatch(const Topology& topology) : topology_(topology), seen_(topology.revision()) {}

  /// Whether the topology has changed since this was last asked, or since the watch was made.
  bool take_change() { return std::exchange(seen_, topology_.revision()) != topology_.revision(); }

 private:
  const Topology& topology_;
  long seen_;
};

}  // namespace sinew
