#pragma once

#include "contact/barrier.h"
#include "contact/box_tree.h"
#include "contact/contact_nodes.h"
#include "contact/pair_list.h"
#include "exec/atomic.h"
#include "exec/launch.h"

namespace sinew {

struct SweptSphereFields {
  Particles particles;
  State state;
  const ContactNode* nodes = nullptr;
  Records<SweptSphere<float>> spheres;
  Records<Vec3f> move;
  int* is_new = nullptr;  ///< For each swept sphere: whether it has been laid since the last search.
  PairCounts* tally = nullptr;
  float from = 0, to = 0;  ///< How far along the swept spheres the step begins and ends.

 protected:
  /// Where on the swept spheres a search begins.
  SINEW_FN float searched_from() const { return tally->lays_all ? 0 : from; }

  /// Whether a particle starts or ends this move farther from its expected path than a part of its leeway.
  SINEW_FN bool strays(int i, float part) const {
    const SweptSphere<float> sphere = spheres[i];
    const Vec3f gone = state.position[i] - sphere.start;
    const Vec3f path = sphere.end - sphere.start;
    const float stray = max(squared_length(gone - path * from), squared_length(gone + move[i] - path * to));
    return nodes[i].leeway > 0 && !(stray <= square(part * nodes[i].leeway));
  }
};

/// Expects each particle to carry on as it is moving, for the steps that the swept spheres span.
struct LaySweptSpheres : SweptSphereFields {
  static constexpr const char* kName = "pairs: swept spheres";
  static constexpr StepStage kStage = StepStage::contact;
  float old_steps, new_steps;  ///< The second holds if all are laid anew.
  IdleBodies idle;             ///< Their swept spheres stand still, and so never run out.

  SINEW_FN void operator()(int i) const {
    const float steps = tally->lays_all ? new_steps : old_steps;
    is_new[i] = !idle.has(nodes[i].body) && (tally->lays_all || strays(i, 0.6F)) ? 1 : 0;
    if (is_new[i] == 0) return;
    const ContactNode& node = nodes[i];
    const Vec3f start = state.position[i] - move[i] * (searched_from() * steps);
    const Vec3f end = start + move[i] * steps;
    const float rounding = 1e-6F * max(largest(max(start, -start)), largest(max(end, -end)));
    spheres.set(i, {start, node.radius + node.hard_radius + node.leeway + rounding, end,
                    static_cast<float>(node.body)});
  }
};

/// Counts the particles that leave their swept spheres in this move, and plans the search. While only a few
/// stray, and the swept spheres last, only those few get new ones.
struct CheckSweptSpheres : SweptSphereFields {
  static constexpr const char* kName = "pairs: swept spheres";
  static constexpr StepStage kStage = StepStage::contact;
  bool are_laid, will_last;

  template <class T>
  SINEW_FN Sums<T, 1> operator()(Lanes<T> i) const {
    return {from_lanes<T>([&](int lane) { return strays(i.first + lane, 1) ? 1.0F : 0.0F; })};
  }

  SINEW_FN void finish(const Sums<float, 1>& sums) const {
    tally->needs_search = !are_laid || sums[0] > 0 ? 1 : 0;
    tally->is_covered = 1 - tally->needs_search;
    tally->lays_all = !will_last || static_cast<int>(sums[0]) > particles.count / 10 ? 1 : 0;
    tally->is_listed = tally->widest = tally->needs_touches[0] = tally->needs_touches[1] = 0;
  }
};

/// Each owner lists the targets that it may come to touch.
struct PairSearch {
  PrimitiveList owners;
  BoxTree targets;
  int own_offset =
      -1;  ///< If the owners are targets too, where they start. Each then looks only before itself.
  int first_owner = 0;  ///< Among the owners of all searches.

  SINEW_FN bool are_edges() const { return owners.arity == targets.arity; }

  template <class Item>
  SINEW_FN void arrange(const Item* owner, const Item* target, Item* pair) const {
    const Item* first = owners.arity == 3 ? target : owner;
    const Item* second = owners.arity == 3 ? owner : target;
    pair[0] = first[0];
    pair[1] = are_edges() ? first[1] : second[2];
    pair[2] = second[0];
    pair[3] = second[1];
  }
};

/// A float that sorts as an index does, and tells all indices apart. Their values would not, above 2²⁴.
SINEW_FN float ordinal(int index) {
  const int bits = index + 0x20000000;
  float value = 0;
  memcpy(&value, &bits, sizeof value);
  return value;
}

/// Room for each owner's finds.
struct Slots {
  int width = 0;
  int* targets = nullptr;
  int* counts = nullptr;
  const int* starts = nullptr;  ///< If set, each owner has only as much as it is known to need.

  SINEW_FN int* of(int owner) const {
    return targets + (starts ? starts[owner] : static_cast<long>(owner) * width);
  }
};

/// An owner whose swept spheres are old keeps its old pairs, and adds those that it may make with new swept
/// spheres.
struct FindPairs : SweptSphereFields, PairSearch {
  static constexpr const char* kName = "pairs: search";
  static constexpr StepStage kStage = StepStage::contact;
  Slots slots;
  const int* old_starts;
  const int* old_targets;

  template <class T>
  SINEW_FN void operator()(Lanes<T> i) const {
    const float along = searched_from();
    SweptSphere<T> own[3];
    T own_numbers[3];
    for (int k = 0; k < 3; ++k) {
      const Picks<T> vertex{owners.vertices[k] + i.first};
      own[k] = spheres[vertex].from(along);
      own[k].reach += owners.overhang[i];
      own_numbers[k] = from_lanes<T>([&](int lane) { return ordinal(vertex[lane]); });
    }
    const T reach = max(own[0].reach, max(own[1].reach, own[2].reach)) - owners.overhang[i];
    const Vec3<T> own_starts[3] = {own[0].start, own[1].start, own[2].start};
    const Vec3<T> own_ends[3] = {own[0].end, own[1].end, own[2].end};
    const Mask<T> edges = T(are_edges() ? 1.0F : 0.0F) > T(0);
    const auto own_node = [&](int lane) -> const ContactNode& {
      return nodes[owners.vertices[0][i.first + lane]];
    };
    Vec3<T> own_rest;
    for (int k = 0; k < 3; ++k) own_rest[k] = from_lanes<T>([&](int lane) { return own_node(lane).rest[k]; });
    Vec3<T> own_facing;
    for (int k = 0; k < 3; ++k)
      own_facing[k] = from_lanes<T>([&](int lane) { return own_node(lane).facing[k]; });
    const T own_piece = from_lanes<T>([&](int lane) { return own_node(lane).piece; });
    const T own_radius = from_lanes<T>([&](int lane) { return own_node(lane).radius; });
    const T own_place = from_lanes<T>(
        [&](int lane) { return ordinal(i.first + lane < owners.count ? own_offset + i.first + lane : -2); });
    int* const counts = slots.counts + first_owner + i.first;
    int old[kWidth<T>];  // Each lane's next old pair.
    auto box = MovingBox<T>::around(own, owners.arity);
    box.is_new = from_lanes<T>([&](int lane) {
      int has_new = 0;
      for (const int* list : owners.vertices) has_new |= is_new[list[i.first + lane]];
      counts[lane] = 0;
      old[lane] = old_starts[first_owner + i.first + lane + has_new];
      return static_cast<float>(has_new);
    });
    const auto add = [&](int lane, int target) {
      if (counts[lane] < slots.width) slots.of(first_owner + i.first + lane)[counts[lane]] = target;
      ++counts[lane];
    };
    const auto keep_old_before = [&](int lane, int target) {
      for (int& p = old[lane]; p < old_starts[first_owner + i.first + lane + 1] && old_targets[p] <= target;
           ++p) {
        if (old_targets[p] < target) add(lane, old_targets[p]);
      }
    };

    const int end = own_offset < 0 ? targets.count : min(own_offset + i.first + kWidth<T> - 1, targets.count);
    targets.walk(box, end, [&](int target, Mask<T> meets) {
      meets = meets && own_place > T(ordinal(own_offset < 0 ? -2 : target));
      const ContactNode& node = nodes[targets.vertices[0][target]];
      const BodyConstants& body = particles.bodies[node.body];
      // Surfels touch a solid's own surfels, and not its shell.
      const T overhang =
          targets.arity > 1 && targets.vertices[0][target] < particles.solid_end ? T(0) : owners.overhang[i];
      if (!body.has_self_contact || !body.is_cloth) {
        // Within a solid, the bonds keep near neighbours apart.
        const T nearest = body.has_self_contact ? own_radius + (node.radius + 2 * body.spacing) +
                                                      0.8F * (overhang + targets.overhang[target])
                                                : T(1e18F);
        const Vec3<T> apart = as<T>(node.rest) - own_rest;
        Mask<T> is_stranger = abs(own[0].body - static_cast<float>(node.body)) > T(0) ||
                              squared_length(apart) > square(nearest);
        if (body.has_pieces && body.has_self_contact) {
          const T across_crack = min(dot(own_facing, apart), -dot(as<T>(node.facing), apart));
          is_stranger = is_stranger || abs(own_piece - node.piece) > T(0) ||
                        (owners.arity + targets.arity == 2 || !body.has_shell ? across_crack : T(0)) >
                            T(0.5F * body.spacing);
        }
        meets = meets && is_stranger;
      }
      for (int k = 0; k < targets.arity; ++k) {
        const T number = ordinal(targets.vertices[k][target]);
        meets = meets && min(abs(own_numbers[0] - number),
                             min(abs(own_numbers[1] - number), abs(own_numbers[2] - number))) > T(0);
      }
      if (!any(meets)) return;
      Vec3<T> starts[3], ends[3];
      float other_reach = 0;
      for (int k = 0; k < 3; ++k) {
        const SweptSphere<float> sphere = spheres[targets.vertices[k][target]].from(along);
        starts[k] = as<T>(sphere.start);
        ends[k] = as<T>(sphere.end);
        other_reach = max(other_reach, sphere.reach);
      }
      PairVertices<T> before, after;
      arrange(own_starts, starts, before.at);
      arrange(own_ends, ends, after.at);
      const auto may_touch_across = [&](const Vec3<T>& normal) SINEW_INLINE_LAMBDA {
        return min(Slab<T>(before, edges, normal).width(), Slab<T>(after, edges, normal).width()) <
               reach + overhang + (other_reach + targets.overhang[target]);
      };
      // Any direction may prove the two apart, and that between their middles is cheap.
      const Vec3<T>* x = before.at;
      meets = meets && may_touch_across(normalized(are_edges() ? x[0] + x[1] - x[2] - x[3]
                                                               : x[0] * 3.0F - x[1] - x[2] - x[3]));
      if (!any(meets)) return;
      if (owners.arity + targets.arity > 2)
        meets = meets && may_touch_across(ClosestPoints<T>::of(before, edges).normal);
      for_each_lane<T>(meets, [&](int lane) {
        keep_old_before(lane, target);
        add(lane, target);
      });
    });
    for (int lane = 0; lane < kWidth<T>; ++lane) {
      keep_old_before(lane, targets.count);
      if (counts[lane] > slots.width) atomic_max(&tally->widest, counts[lane]);
    }
  }
};

/// Lays the finds end to end, each with what it remembered if it was there before. It lists nothing unless
/// all fit.
struct ListPairs : SweptSphereFields, PairSearch {
  static constexpr const char* kName = "pairs: list";
  static constexpr StepStage kStage = StepStage::contact;
  Slots slots;
  FoundPairs pairs, old_pairs;
  const int* starts;
  const int* old_starts;
  int* listings;  ///< See NearTiles.
  int listing;

  SINEW_FN void operator()(int local) const {
    const int owner = first_owner + local;
    const int found = tally->listed;
    const bool fits = (tally->widest == 0 || slots.starts) && found <= pairs.count;
    if (owner == 0) tally->is_listed = fits ? 1 : 0;
    if (!fits) return;
    int old = old_starts[owner];
    for (int p = starts[owner]; p < starts[owner + 1]; ++p) {
      const int target = slots.of(owner)[p - starts[owner]];
      const int own[3] = {owners.vertices[0][local], owners.vertices[1][local], owners.vertices[2][local]};
      const int other[3] = {targets.vertices[0][target], targets.vertices[1][target],
                            targets.vertices[2][target]};
      int pair[4];
      arrange(own, other, pair);
      for (int k = 0; k < 4; ++k) pairs.vertices[k][p] = pair[k];
      pairs.targets[p] = target;
      pairs.size.set(p, size_of(pair));
      while (old < old_starts[owner + 1] && old_pairs.targets[old] < target) ++old;
      const bool is_known = old < old_starts[owner + 1] && old_pairs.targets[old] == target;
      pairs.memory.set(p, is_known ? old_pairs.memory[old] : PairMemory<float>{});
      if (pair[0] < particles.solid_end) {
        pairs.touches.set(p, is_known ? old_pairs.touches[old] : TouchMemory<float>{});
        atomic_max(listings + pair[0] / kTile, listing);
        atomic_max(listings + pair[3] / kTile, listing);
      }
      if (p + 1 < found) continue;
      for (int padding = found; padding < round_up_to_tile(found); ++padding) pairs.clear(padding);
    }
  }

 private:
  SINEW_FN PairSize<float> size_of(const int* pair) const {
    const ContactNode& a = nodes[pair[0]];
    const ContactNode& b = nodes[pair[3]];
    // A centre cannot slip past a triangle as it could past another, so it needs less of a core.
    const bool are_balls = are_edges() && owners.arity == 1;
    const auto core = [&](int i) {
      return particles.bodies[nodes[i].body].has_shell ? 0 : (are_balls ? 0.5F : 0.1F) * nodes[i].radius;
    };
    const auto pushing = [&](int i) {
      if (i >= particles.solid_end) return nodes[i].radius;
      const bool has_solids_only = max(pair[0], pair[3]) < particles.solid_end;
      return max(kBackstop * nodes[i].radius,
                 has_solids_only ? 0 : particles.bodies[nodes[i].body].least_radius);
    };
    // Against a sphere this is only a backstop: see ColliderContact::reach.
    float reach = (pushing(pair[0]) + pushing(pair[3])) * (a.hard_radius > 0 ? 0.5F : 1);
    for (int k = 0; k < 4 && a.body == b.body && particles.bodies[a.body].has_shell; ++k)
      reach = min(reach, 2 * nodes[pair[k]].self_radius);
    return {a.hard_radius + b.hard_radius, core(pair[0]) + core(pair[3]),
            reach - core(pair[0]) - core(pair[3]), are_edges() ? 1.0F : 0.0F};
  }
};

}  // namespace sinew
