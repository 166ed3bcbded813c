#pragma once

#include "exec/launch.h"
#include "sinew/matrices.h"

namespace sinew {

/// The motion of a set of particles as a whole. Momentum and inertia are per unit mass.
struct WholeMotion {
  Vec3f centre, velocity;
  Vec3f momentum;  ///< The angular momentum.
  Sym3f inertia;
};

template <class T>
struct MassMoments {
  Vec3<T> first = Vec3<T>::zero();
  Sym3<T> second = Sym3<T>::zero();
  Vec3<T> flow = Vec3<T>::zero();
  Vec3<T> swirl = Vec3<T>::zero();

  SINEW_FN void add(T mass, const Vec3<T>& arm, const Vec3<T>& velocity) {
    const Vec3<T> carried = velocity * mass;
    first += arm * mass;
    second += outer(arm) * mass;
    flow += carried;
    swirl += cross(arm, carried);
  }

  template <class Team>
  SINEW_FN WholeMotion total(Team team, float mass, float spacing) const {
    const Vec3f centre = team_total<Vec3f>(team, first) / mass;
    const Vec3f velocity = team_total<Vec3f>(team, flow) / mass;
    const Vec3f momentum = team_total<Vec3f>(team, swirl) / mass - cross(centre, velocity);
    const Sym3f spread = team_total<Sym3f>(team, second) * (1 / mass) - outer(centre);
    // The addition keeps a single particle, or a line of them, from having no inertia about an axis.
    return {centre, velocity, momentum,
            Sym3f::identity(1.00001F * trace(spread) + 1e-5F * square(spacing)) - spread};
  }
};

}  // namespace sinew
