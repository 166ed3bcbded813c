#pragma once

#include <unordered_map>

#include "model/live_body.h"

namespace sinew {

/// A plane in a body's rest shape, in the body's own frame.
struct Plane {
  Vec3d point, normal;

  double height(const Vec3d& of) const { return dot(of - point, normal); }
  Vec3d foot(const Vec3d& of) const { return of - normal * height(of); }
};

/// No particle counts as nearer than this many spacings to a crack, so that it has a side.
inline constexpr double kLeastHeight = 0.01;

/// The bonds that one body is about to lose, to cracks and to blades.
class PendingBreaks {
 public:
  PendingBreaks(const LiveBody& body, double time) : body_(body), cloud_(body.cloud()), time_(time) {}

  const LiveBody& body() const { return body_; }
  const std::vector<Break>& breaks() const { return breaks_; }

  /// Whether a bond exists and has not been chosen to break.
  bool is_whole(int i, int j) const;
  void add(const Break& broken);

  /// Whether one pin holds both ends of a bond, which then bears no load.
  bool is_gripped(int i, int j) const;

  /// Whether a bond has been chosen at a particle, or at one of its family.
  bool has_chosen_near(int i) const {
    return std::ranges::any_of(cloud_.families[i], [&](int j) { return breaks_at_.contains(j); });
  }

  /// The whole bonds of a particle that a crack can cross. In cloth those are the edges of its triangles.
  std::vector<int> links_of(int i) const;

  /// Visits a particle's breaks from earlier steps. In cloth, only those of triangles' edges are visited.
  template <class Visit>
  void for_each_old_break(int i, Visit visit) const {
    for (const int k : body_.topology.breaks_at(i)) {
      const Break& broken = body_.topology.breaks()[k];
      if (!body_.is_cloth() || is_edge(broken.i, broken.j)) visit(broken);
    }
  }

  /// Visits a particle's breaks from earlier steps, and then those chosen in this one.
  template <class Visit>
  void for_each_break(int i, Visit visit) const {
    for_each_old_break(i, visit);
    if (const auto own = breaks_at_.find(i); own != breaks_at_.end()) {
      for (const int k : own->second) visit(breaks_[k]);
    }
  }

  /// Whether no edge of a triangle of cloth has broken, or been chosen.
  bool is_whole(const Triangle& t) const {
    return is_whole(t[0], t[1]) && is_whole(t[1], t[2]) && is_whole(t[2], t[0]);
  }

  /// How far a particle is above a crack or a cut that has reached it, and that lies near this plane.
  std::optional<double> known_height(int i, const Plane& plane) const;

  /// Returns these breaks without those that would only take off a crumb. All are kept if the body is in one
  /// piece and they would split it into nothing but crumbs.
  std::vector<Break> without_crumbs(std::vector<Break> cuts) const;

 private:
  bool is_edge(int i, int j) const;
  std::vector<int> crumb_at(int start, const std::vector<Break>& cuts) const;

  const LiveBody& body_;
  const Cloud& cloud_;
  double time_;
  std::vector<Break> breaks_;
  std::unordered_map<int, std::vector<int>> breaks_at_;
};

}  // namespace sinew
