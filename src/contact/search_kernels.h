// The kernels that find and list the pairs whose swept spheres meet. See BroadPhase.
#pragma once

#include "contact/find_pool.h"
#include "contact/sphere_kernels.h"
#include "exec/atomic.h"

namespace sinew {

/// Each owner lists the targets that it may come to touch.
struct PairSearch {
  PrimitiveList owners;
  BoxTree targets;
  /// If the owners are also targets, this is where they start among the targets. Each owner then looks only
  /// at the targets before itself, so that a pair is found once.
  int own_offset = -1;
  int first_owner = 0;  ///< Among the owners of all searches.
  /// If not null, some tree has the owners as whole tiles of its leaves, and these are their boxes.
  Field<MovingBox<float>> owners_boxes;

  SINEW_FN bool are_edges() const { return owners.arity == targets.arity; }

  /// Where to look up one of a pair's vertices.
  struct Corner {
    const int* list;
    int is_owners;  ///< All bits are set if the owner has it, and none if the target does.

    SINEW_FN int of(int owner, int target) const { return list[(owner & is_owners) | (target & ~is_owners)]; }
  };
  Corner corners[4]{};

  /// A pair's vertices are a point and then a triangle, or one edge and then the other.
  void arrange_corners() {
    const auto corner = [&](bool is_of_first, int k) {
      return is_of_first != (owners.arity == 3) ? Corner{owners.vertices[k], -1}
                                                : Corner{targets.vertices[k], 0};
    };
    corners[0] = corner(true, 0);
    corners[1] = are_edges() ? corner(true, 1) : corner(false, 2);
    corners[2] = corner(false, 0);
    corners[3] = corner(false, 1);
  }
};

/// Maps an index to a float that sorts the same way and is distinct for each index. A plain conversion would
/// merge indices above 2²⁴.
SINEW_FN float ordinal(int index) {
  const int bits = index + 0x20000000;
  float value = 0;
  memcpy(&value, &bits, sizeof value);
  return value;
}

/// An owner whose swept spheres are old keeps its old pairs, and adds those that it may make with new swept
/// spheres.
///
/// A tile of owners walks the tree together. Few of them meet any one target's box, so those that do are
/// queued, and are then looked at closely in full lanes.
struct FindPairs : SweptSphereFields, PairSearch {
  static constexpr const char* kName = "pairs: search";
  static constexpr StepStage kStage = StepStage::contact;
  FindPool pool;
  const int* old_starts;
  const int* old_targets;
  /// Some pairs within a solid, and all within a body that has no self-contact, are left out. No such body
  /// has particles from this one on.
  int filtered_end;

  template <class T>
  SINEW_FN void operator()(Lanes<T> i) const {
    const MovingBox<T> box = box_of(i);
    Finds<T> finds(*this, first_owner + i.first, bits_of(box.is_new > T(0)));
    const Owner<T> own(*this, i);
    const bool is_filtered = filters(i);
    constexpr int kQueue = kWidth<T> == 1 ? 1 : 16 * kWidth<T>;
    int queue[kQueue];  // Each is kTile · target + lane.
    int queued = 0;
    const auto flush = [&]() SINEW_INLINE_LAMBDA {
      for (int first = 0; first < queued; first += kWidth<T>)
        look_closely(i, queue + first, min(queued - first, kWidth<T>), finds);
      queued = 0;
    };

    const int end = own_offset < 0 ? targets.count : min(own_offset + i.first + kWidth<T> - 1, targets.count);
    targets.walk(box, end, [&](int target, Mask<T> meets) {
      meets = meets && own.place > T(ordinal(own_offset < 0 ? -2 : target));
      if (is_filtered && any(meets)) meets = meets && may_pair(own, target);
      meets = meets && shares_no_vertex(own, target);
      queued += pack(queue + queued, meets, kTile * target);
      if (queued > kQueue - kWidth<T>) flush();
    });
    if constexpr (kQueue > 1) flush();
    finds.finish();
  }

 private:
  /// Merges a tile's finds, which come in order, with the old pairs that it keeps.
  template <class T>
  class Finds {
   public:
    SINEW_FN Finds(const FindPairs& kernel, int first, unsigned new_lanes) : kernel_(kernel), first_(first) {
      for (int lane = 0; lane < kWidth<T>; ++lane) {
        ends_[lane] = {first + lane};
        old_[lane] = kernel.old_starts[first + lane + (new_lanes >> lane & 1)];
      }
    }

    SINEW_FN void add(int lane, int target) {
      keep_old_before(lane, target);
      kernel_.pool.append(ends_[lane], target);
    }

    SINEW_FN void finish() {
      for (int lane = 0; lane < kWidth<T>; ++lane) {
        keep_old_before(lane, kernel_.targets.count);
        kernel_.pool.counts[first_ + lane] = ends_[lane].count;
      }
    }

   private:
    SINEW_FN void keep_old_before(int lane, int target) {
      for (int& p = old_[lane]; p < kernel_.old_starts[first_ + lane + 1] && kernel_.old_targets[p] <= target;
           ++p) {
        if (kernel_.old_targets[p] < target) kernel_.pool.append(ends_[lane], kernel_.old_targets[p]);
      }
    }

    const FindPairs& kernel_;
    int first_;
    FindPool::Cursor ends_[kWidth<T>];
    int old_[kWidth<T>];  ///< Each lane's next old pair.
  };

  /// What is needed to leave out the targets that are adjacent or bonded to an owner.
  template <class T>
  struct Owner {
    T numbers[3];  ///< The ordinals of its vertices.
    T place;       ///< Its ordinal among the targets.
    Vec3<T> rest = Vec3<T>::zero(), facing = Vec3<T>::zero();
    T body = 0, piece = 0, radius = 0, overhang = 0;

    SINEW_FN Owner(const FindPairs& kernel, Lanes<T> i) {
      const PrimitiveList& list = kernel.owners;
      SINEW_UNROLL
      for (int k = 0; k < 3; ++k)
        numbers[k] = from_lanes<T>([&](int lane) { return ordinal(list.vertices[k][i.first + lane]); });
      place = from_lanes<T>([&](int lane) {
        return ordinal(i.first + lane < list.count ? kernel.own_offset + i.first + lane : -2);
      });
      if (!kernel.filters(i)) return;
      const auto node = [&](int lane) -> const ContactNode& {
        return kernel.nodes[list.vertices[0][i.first + lane]];
      };
      SINEW_UNROLL
      for (int k = 0; k < 3; ++k) {
        rest[k] = from_lanes<T>([&](int lane) { return node(lane).rest[k]; });
        facing[k] = from_lanes<T>([&](int lane) { return node(lane).facing[k]; });
      }
      const ContactSize<T> size = kernel.contact_sizes[Picks<T>{list.vertices[0] + i.first}];
      body = size.body;
      radius = size.radius;
      piece = from_lanes<T>([&](int lane) { return node(lane).piece; });
      overhang = list.overhang[i];
    }
  };

  template <class T>
  SINEW_FN bool filters(Lanes<T> i) const {
    int first = filtered_end;
    for (int lane = 0; lane < kWidth<T>; ++lane) first = min(first, owners.vertices[0][i.first + lane]);
    return first < filtered_end;
  }

  template <class T>
  SINEW_FN MovingBox<T> box_of(Lanes<T> i) const {
    if (!owners_boxes.data()) return MovingBox<T>::around(owners, i, spheres, searched_from());
    return owners_boxes[i];
  }

  template <class T>
  SINEW_FN Mask<T> shares_no_vertex(const Owner<T>& own, int target) const {
    const auto differs = [&](int corner, int k) SINEW_INLINE_LAMBDA {
      return differ(own.numbers[corner], T(ordinal(targets.vertices[k][target])));
    };
    if (are_edges()) return differs(0, 0) && differs(0, 1) && differs(1, 0) && differs(1, 1);
    return differs(0, 0) &&
           (owners.arity == 1 ? differs(0, 1) && differs(0, 2) : differs(1, 0) && differs(2, 0));
  }

  /// Surfels touch a solid's own surfels, and not its shell.
  SINEW_FN bool meets_surfels(int target) const {
    return targets.arity == 1 || targets.vertices[0][target] >= particles.solid_end;
  }

  /// Whether a target may make a pair with the owner. Near neighbours within a solid do not, because bonds
  /// keep them apart, unless a crack lies between them.
  template <class T>
  SINEW_FN Mask<T> may_pair(const Owner<T>& own, int target) const {
    const ContactNode& node = nodes[targets.vertices[0][target]];
    const BodyConstants& body = particles.bodies[node.body];
    if (body.has_self_contact && body.is_cloth) return T(1) > T(0);
    const Mask<T> is_other = abs(own.body - static_cast<float>(node.body)) > T(0);
    if (!body.has_self_contact) return is_other;
    const T overhang = (meets_surfels(target) ? own.overhang : T(0)) + targets.overhang[target];
    const Vec3<T> apart = as<T>(node.rest) - own.rest;
    const Mask<T> is_far =
        is_other ||
        squared_length(apart) > square(own.radius + (node.radius + 2 * body.spacing) + 0.8F * overhang);
    if (!body.has_pieces) return is_far;
    const T across_crack = min(dot(own.facing, apart), -dot(as<T>(node.facing), apart));
    return is_far || abs(own.piece - node.piece) > T(0) ||
           (owners.arity + targets.arity == 2 || !body.has_shell ? across_crack : T(0)) >
               T(0.5F * body.spacing);
  }

  /// Adds those of the queued pairs that no slab keeps apart all along their paths.
  template <class T>
  SINEW_FN void look_closely(Lanes<T> i, const int* queue, int count, Finds<T>& finds) const {
    int vertices[4][kWidth<T>];
    alignas(T) float overhangs[kWidth<T>] = {};
    for (int lane = 0; lane < kWidth<T>; ++lane) {
      const auto entry = static_cast<unsigned>(queue[min(lane, count - 1)]);
      const int owner = i.first + static_cast<int>(entry % kTile);
      const auto target = static_cast<int>(entry / kTile);
      SINEW_UNROLL
      for (int k = 0; k < 4; ++k) vertices[k][lane] = corners[k].of(owner, target);
      if (owners.vertices[0][owner] < filtered_end)
        overhangs[lane] = (meets_surfels(target) ? owners.overhang[owner] : 0) + targets.overhang[target];
    }
    PairVertices<T> before, after;
    T reaches[4];
    SINEW_UNROLL
    for (int k = 0; k < 4; ++k) {
      const SweptSphere<T> sphere = spheres[Picks<T>{vertices[k]}].from(searched_from());
      before.at[k] = sphere.start;
      after.at[k] = sphere.end;
      reaches[k] = sphere.reach;
    }
    const T reach =
        load<T>(overhangs) + (are_edges() ? max(reaches[0], reaches[1]) + max(reaches[2], reaches[3])
                                          : reaches[0] + max(reaches[1], max(reaches[2], reaches[3])));
    const Mask<T> edges = T(are_edges() ? 1.0F : 0.0F) > T(0);
    const auto may_touch_across = [&](const Vec3<T>& normal) SINEW_INLINE_LAMBDA {
      return min(Slab<T>(before, edges, normal).width(), Slab<T>(after, edges, normal).width()) < reach;
    };
    // Any direction may prove the two apart, and the one between their centres is cheap to try.
    const Vec3<T>* x = before.at;
    Mask<T> meets = may_touch_across(
        normalized(are_edges() ? x[0] + x[1] - x[2] - x[3] : x[0] * 3.0F - x[1] - x[2] - x[3]));
    if (owners.arity + targets.arity > 2 && any(meets))
      meets = meets && may_touch_across(ClosestPoints<T>::of(before, edges).normal);
    for_each_lane<T>(meets, [&](int lane) {
      if (lane < count) finds.add(queue[lane] % kTile, queue[lane] / kTile);
    });
  }
};

/// Packs the pairs that were found into one list. A pair that was on the old list keeps its memory. Nothing
/// is listed unless all the pairs fit.
struct ListPairs : SweptSphereFields, PairSearch {
  static constexpr const char* kName = "pairs: list";
  static constexpr StepStage kStage = StepStage::contact;
  FindPool pool;
  FoundPairs pairs, old_pairs;
  const int* starts;
  const int* old_starts;
  int* listings;  ///< See NearTiles.
  int listing;

  template <class T>
  SINEW_FN void operator()(Lanes<T> i) const {
    const int found = tally->listed;
    const bool fits = !pool.has_run_out() && found <= pairs.count;
    if (first_owner + i.first == 0) tally->is_listed = fits ? 1 : 0;
    if (!fits) return;
    const int* const own = starts + first_owner + i.first;
    const T counts = from_lanes<T>([&](int lane) { return static_cast<float>(own[lane + 1] - own[lane]); });
    for_each_lane<T>(counts > T(0), [&](int lane) { list_finds(i.first + lane, found); });
  }

 private:
  SINEW_FN void list_finds(int local, int found) const {
    const int owner = first_owner + local;
    const int first = starts[owner];
    const int end = starts[owner + 1];
    const int old_end = old_starts[owner + 1];

    FindPool::Cursor next{owner};
    for (int p = first, old = old_starts[owner]; p < end; ++p) {
      const int target = pool.read(next);
      int pair[4];
      SINEW_UNROLL
      for (int k = 0; k < 4; ++k) pairs.vertices[k][p] = pair[k] = corners[k].of(local, target);
      pairs.targets[p] = target;
      while (old < old_end && old_pairs.targets[old] < target) ++old;
      const bool is_known = old < old_end && old_pairs.targets[old] == target;
      const SeparatingPlane<float> plane =
          is_known ? old_pairs.separating_planes[old] : SeparatingPlane<float>{{}, are_edges() ? 1.0F : 0.0F};
      pairs.separating_planes.set(p, plane);
      if (!plane.is_far()) pairs.memory.set(p, is_known ? old_pairs.memory[old] : PairMemory<float>{});
      if (pair[0] < particles.solid_end) {
        pairs.touches.set(p, is_known ? old_pairs.touches[old] : TouchMemory<float>{});
        pairs.guessed_distance.set(p, is_known ? old_pairs.guessed_distance[old] : FLT_MAX);
        if (pairs.has_seats && is_known) pairs.seats.set(p, old_pairs.seats[old]);
        atomic_max(listings + pair[0] / kTile, listing);
        atomic_max(listings + pair[3] / kTile, listing);
      }
    }
    for (int padding = found; end == found && padding < round_up_to_tile(found); ++padding) {
      for (int* list : pairs.vertices) list[padding] = 0;
    }
  }
};

}  // namespace sinew
