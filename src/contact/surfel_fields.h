// A point of a surfel is at y + F a, with F fitted to its particle's family. That is linear in the positions:
// it moves by  u + M b,  where M = Σⱼ w (uⱼ − u) ξᵀ is the family's *moment*, and b = K⁻¹ a is the point's
// *lever*. So a force f there is f on the particle, and the *couple* f bᵀ on its family.
#pragma once

#include "contact/touch.h"
#include "elastic/solid/bonds.h"
#include "elastic/solid/whole_frame.h"
#include "exec/launch.h"
#include "model/particles.h"

namespace sinew {

struct SurfelRange {
  int first = 0;
  short faces = 0, count = 0;
};

/// What contact needs to know of a particle that carries surfels.
template <class T>
struct Carrier {
  static constexpr int kComponents = 4;
  T spacing;
  T reach;    ///< How far its surfels are from it.
  T margin;   ///< Its surfels make contact at this distance.
  T pressed;  ///< See ColliderContact::pressed.

  SINEW_FN T& component(int k) { return k == 0 ? spacing : k == 1 ? reach : k == 2 ? margin : pressed; }
};

/// What contact does to a particle's family in one sweep.
template <class T>
struct Couple {
  static constexpr int kComponents = 10;
  Mat3<T> matrix;
  /// Bounds the stiffness that the couple adds to another member of the family, divided by the weight and
  /// length of their bond.
  T stiffness;

  SINEW_FN T& component(int k) { return k < 9 ? matrix.component(k) : stiffness; }
  static SINEW_FN Couple zero() { return {Mat3<T>::zero(), 0}; }

  SINEW_FN void add(const Vec3<T>& force, T own_stiffness, const Vec3<T>& lever) {
    matrix += outer(force, lever);
    stiffness += own_stiffness * length(lever);
  }
};

struct SurfelFields {
  Bonds bonds;
  const SurfelRange* ranges = nullptr;  ///< For each particle of a solid.
  Records<Surfel<float>> at_rest;  ///< In both `at_rest` and `placed`, the first surfel is Surfel::none().
  Records<Surfel<float>> placed;   ///< At the end of the move that PlaceSurfels last saw.
  Records<Carrier<float>> carriers;
  Records<Mat3f> gradients;   ///< F, for rest vectors that are given in world axes.
  Records<Mat3f> lever_maps;  ///< K⁻¹ F⁻¹, which maps a point's offset from its particle to its lever.
  Records<Mat3f> moments;
  Shared<Couple> couples;
  float easing = 0;  ///< What touching::kEasingSpeed comes to in this step.
};

/// The surfels of one particle in each lane.
template <class T>
class SurfelList {
 public:
  int most_faces = 0, most = 0;

  /// `particle(lane)` is negative for a lane that has none.
  template <class Particle>
  SINEW_FN SurfelList(const SurfelFields& fields, Particle particle) {
    for (int lane = 0; lane < kWidth<T>; ++lane) {
      const int i = particle(lane);
      ranges_[lane] = i < 0 ? SurfelRange{} : fields.ranges[i];
      most_faces = max(most_faces, ranges_[lane].faces);
      most = max(most, ranges_[lane].count);
    }
  }

  SINEW_FN Surfel<T> get(Records<Surfel<float>> surfels, int k) const {
    int places[kWidth<T>];
    for (int lane = 0; lane < kWidth<T>; ++lane)
      places[lane] = k < ranges_[lane].count ? ranges_[lane].first + k : 0;
    return surfels[Picks<T>{places}];
  }

  /// Takes a different surfel in each lane.
  SINEW_FN Surfel<T> pick(Records<Surfel<float>> surfels, T which) const {
    alignas(T) float ks[kWidth<T>];
    store(ks, which);
    int places[kWidth<T>];
    for (int lane = 0; lane < kWidth<T>; ++lane)
      places[lane] = ranges_[lane].count > 0 ? ranges_[lane].first + static_cast<int>(ks[lane]) : 0;
    return surfels[Picks<T>{places}];
  }

  /// Some of the surfels. Each lane goes through its own, so that none waits for those of the others.
  struct Chosen {
    const SurfelRange* ranges;
    unsigned bits[kWidth<T>];

    SINEW_FN bool has_next() const {
      unsigned all = 0;
      for (const unsigned own : bits) all |= own;
      return all != 0;
    }
    SINEW_FN Surfel<T> next(Records<Surfel<float>> surfels) {
      int places[kWidth<T>];
      for (int lane = 0; lane < kWidth<T>; ++lane)
        places[lane] = bits[lane] != 0 ? ranges[lane].first + take_lowest_bit(bits[lane]) : 0;
      return surfels[Picks<T>{places}];
    }
  };

  /// Chooses the surfels that can press and that pass a test. If no lane has more than one, the test is
  /// skipped.
  template <class Test>
  SINEW_FN Chosen choose(Records<Surfel<float>> surfels, Test test) const {
    Chosen chosen{ranges_, {}};
    for (int lane = 0; lane < kWidth<T>; ++lane) chosen.bits[lane] = ranges_[lane].count == 1 ? 1 : 0;
    for (int k = 0; k < most && most > 1; ++k) {
      const Surfel<T> surfel = get(surfels, k);
      for_each_lane<T>(surfel.cone < T(1) && test(surfel), [&](int lane) { chosen.bits[lane] |= 1U << k; });
    }
    return chosen;
  }

  SINEW_FN void set(Records<Surfel<float>> surfels, int k, const Surfel<T>& surfel) const {
    int places[kWidth<T>];
    for (int lane = 0; lane < kWidth<T>; ++lane)
      places[lane] = k < ranges_[lane].count ? ranges_[lane].first + k : -1;
    surfels.scatter(Picks<T>{places}, surfel);
  }

 private:
  SurfelRange ranges_[kWidth<T>];
};

/// The convex piece of a solid that one particle's faces bound, at the end of a move in which the surfel has
/// come `approach` closer to it.
template <class T>
class FacesObstacle {
 public:
  Vec3<T> origin, approach;

  SINEW_FN FacesObstacle(const SurfelFields& fields, const SurfelList<T>& list, const Vec3<T>& origin,
                         const Vec3<T>& approach, T spacing)
      : origin(origin),
        approach(approach),
        placed_(fields.placed),
        list_(list),
        spacing_(spacing),
        face_(list.get(placed_, 0)) {
    SINEW_UNROLL
    for (int k = 0; k < kMostFaces; ++k) {
      normals_[k] = Vec3<T>::zero();
      offsets_[k] = 0;
      if (k >= list.most_faces || list.most_faces == 1) continue;
      const Surfel<T> face = k == 0 ? face_ : list.get(placed_, k);
      normals_[k] = face.normal;
      offsets_[k] = select(face.cover < T(0), T(1e9F), dot(face.normal, face.point));
    }
  }

  SINEW_FN Ground<T> under(const Vec3<T>& point, const Vec3<T>& facing) const {
    const Vec3<T> place = point - origin;
    if (list_.most_faces > 1) turn_to(place, facing);
    const T beyond = length(across(place - face_.point, face_.normal)) - face_.cover;
    const T weight = clamp((0.2F - beyond / spacing_) / 0.3F, 0, 1);
    return {face_.clearance(place), face_.curvature(), select(face_.cover < T(0), T(0), weight)};
  }

 private:
  /// A point belongs to the face that it is farthest outside, or else to the one that it came in through.
  SINEW_FN void turn_to(const Vec3<T>& place, const Vec3<T>& facing) const {
    T best = -1e8F;
    T which = 0;
    SINEW_UNROLL
    for (int k = 0; k < kMostFaces; ++k) {
      if (k == list_.most_faces) break;
      const T end = dot(normals_[k], place) - offsets_[k];
      const T start = end - dot(normals_[k], approach);
      // A point that the move takes right through a thin wall still belongs to the front of it.
      const T far_side = select(start > T(0), start, start - spacing_);
      const T near_side = max(end, min(start, T(0)) - 0.02F * spacing_ + 0.01F * end);
      const T claim = select(dot(normals_[k], facing) > T(0.5F), far_side, near_side);
      which = select(claim > best, T(static_cast<float>(k)), which);
      best = max(best, claim);
    }
    if (any(abs(which - which_) > T(0))) face_ = list_.pick(placed_, which);
    which_ = which;
  }

  Records<Surfel<float>> placed_;
  const SurfelList<T>& list_;
  T spacing_;
  Vec3<T> normals_[kMostFaces];
  T offsets_[kMostFaces];
  mutable Surfel<T> face_;  ///< The face that under() last chose.
  mutable T which_ = 0;
};

/// Which tiles of particles may touch anything in a move.
struct NearTiles {
  Field<float> room;    ///< See ColliderBalls::room.
  const int* listings;  ///< For each tile, the number of the last pair list that had one of its particles.
  int listing;          ///< The number of the valid pair list.

  template <class T>
  SINEW_FN bool are_near_colliders(Lanes<T> i, const Vec3<T>& move, T reach) const {
    return any(1.5F * (length(move) + reach) > room[i] && reach > T(0));
  }
};

/// Carries the surfels to the end of a move.
struct PlaceSurfels : SurfelFields, NearTiles {
  static constexpr const char* kName = "surfels: place";
  static constexpr StepStage kStage = StepStage::contact;
  Particles particles;
  State state;
  Records<Vec3f> move;
  Field<float> reach, pressed;

  template <class T>
  SINEW_FN void operator()(Lanes<T> i) const {
    const BodyConstants& body = particles.body(i);
    const Vec3<T> own_move = move[i];
    if (listings[i.tile()] < listing && (body.is_idle || !are_near_colliders(i, own_move, reach[i]))) return;
    const SurfelList<T> list(*this, [&](int lane) { return i.first + lane; });
    carriers.set(
        i, {body.spacing, reach[i], body.has_shell ? touching::kShellMargin * body.spacing : 0, pressed[i]});
    if (list.most == 0) return moments.set(i, Mat3<T>::zero());

    auto start = Mat3<T>::zero();
    auto moment = Mat3<T>::zero();
    const Vec3<T> high = state.position[i];
    const Vec3<T> low = state.position_low[i];
    bonds.for_each_bond(i, [&](const auto& bond) SINEW_INLINE_LAMBDA {
      const Vec3<T> xi = bond.xi * bond.weight;
      start += outer((state.position[bond.j] - high) + (state.position_low[bond.j] - low), xi);
      moment += outer(move[bond.j] - own_move, xi);
    });
    Mat3<T> inverse_shape = bonds.inverse_shape[i].full();
    T rank = bonds.rank[i];
    if (body.is_plastic || any(bonds.skew[i] > T(1 / (6 * kLeastDirection)) && reach[i] > T(0)))
      reshape(i, inverse_shape, rank);
    Mat3<T> f = (start + moment) * inverse_shape;
    if (any(rank < 2.5F && reach[i] > T(0))) f = made_whole(f, rank, as<T>(body.rest_rotation));

    // A family that is crushed or scrambled says nothing of where the surface is. The particle then makes
    // contact by its ball alone.
    const T flattest = determinant(f) * inverse_sqrt(contract(cofactors(f), cofactors(f)) +
                                                     1e-6F);  // About its least stretch.
    const Mask<T> is_sound = flattest > T(0.2F) && contract(f, f) < T(50);
    f = select(is_sound, f, Mat3<T>::identity());
    moments.set(i, moment);
    gradients.set(i, f * as<T>(transposed(body.rest_rotation)));
    lever_maps.set(i, inverse_shape * inverted(f));
    for (int k = 0; k < list.most; ++k) {
      Surfel<T> surfel = list.get(at_rest, k).deformed(f);
      surfel.cone = select(is_sound, surfel.cone, T(Surfel<T>::kBorrowed));
      surfel.cover = select(is_sound, surfel.cover, T(-1));
      list.set(placed, k, surfel);
    }
  }

 private:
  /// A direction with a smaller part of K's trace would give the surfels a huge lever, and is left out.
  static constexpr float kLeastDirection = 0.04F;

  /// Recomputes K from the rest bonds without its weak directions, for a lopsided family. A plastic body
  /// needs that too: its stored K is of the shape that it has flowed to, but its surfels are given in the
  /// original shape.
  template <class T>
  SINEW_FN void reshape(Lanes<T> i, Mat3<T>& inverse_shape, T& rank) const {
    auto shape = Sym3<T>::zero();
    bonds.for_each_bond(i,
                        [&](const auto& bond) SINEW_INLINE_LAMBDA { shape += outer(bond.xi) * bond.weight; });
    const T size = trace(shape) + 1e-30F;
    const Svd<T> axes = signed_svd((shape * (T(1) / size)).full());
    Vec3<T> inverses;
    rank = 0;
    SINEW_UNROLL
    for (int k = 0; k < 3; ++k) {
      const Mask<T> counts = axes.sigma[k] > T(kLeastDirection);
      inverses[k] = select(counts, 1.0F / (size * max(axes.sigma[k], T(kLeastDirection))), T(0));
      rank += select(counts, T(1), T(0));
    }
    inverse_shape = axes.along_v(inverses);
  }
};

}  // namespace sinew
