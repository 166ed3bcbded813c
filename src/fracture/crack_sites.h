// Where a material with a fracture energy G is loaded enough to crack.
//
// A crack runs where its edge would free more than G for each unit of new area (Griffith 1921). That cannot
// start one, and holds only for a crack that is longer than Irwin's length, E G / strength². So a section
// also fails where the mean tension over that length reaches the strength (Taylor's theory of critical
// distances).
#pragma once

#include "fracture/crack_front.h"
#include "fracture/notches.h"
#include "fracture/stress_field.h"

namespace sinew {

/// The reciprocals of the stress and the work at which the host has to look at a particle. Zero means never.
struct Alert {
  float inverse_stress = 0, inverse_work = 0;
};

Alert alert_for(const LiveBody& body, int i, const Notches& notches);

/// A place where a crack may run or start.
struct CrackSite {
  enum class Kind {
    flaw,      ///< Uncracked material, where a new crack has to start.
    notch,     ///< The root of a notch.
    tip,       ///< The edge of a crack or a cut.
    ligament,  ///< What is left between two such edges.
  };
  Kind kind;
  int particle;
  double load;  ///< As a multiple of what can be borne.
  Plane plane;  ///< The plane that the site would crack on.
  std::optional<CrackFront> front;
};

class SiteFinder {
 public:
  SiteFinder(const LiveBody& body, StressField& field, const Notches& notches, FrontFinder& fronts)
      : body_(body),
        field_(field),
        notches_(notches),
        fronts_(fronts),
        vicinity_(body),
        is_covered_(body.count()) {}

  /// Returns sites about a spacing apart, among the particles for which the device raised an alert. Call it
  /// once.
  std::vector<CrackSite> find();

  /// A new crack lies square to the pull, through the middle of the particle's most loaded bond along it.
  Plane new_plane_at(int i);

  /// A particle's own stress, as a multiple of its strength.
  double strength_load(int i) const { return strength_load(i, field_.tension(i)); }

 private:
  double flaw_load(int i, const Tension<float>& tension) const;
  double strength_load(int i, const Tension<float>& tension) const;
  double flaw_load(int i) const { return flaw_load(i, field_.tension(i)); }
  bool may_start_crack(int i) const;
  double irwin_length(int i) const;
  double section_load(int i, const Plane& plane, bool is_new);
  CrackFront front_of_notch(int i);
  CrackSite flaw_at(int i);
  std::optional<CrackSite> tip_at(int i);

  const LiveBody& body_;
  StressField& field_;
  const Notches& notches_;
  FrontFinder& fronts_;
  Vicinity vicinity_;
  std::vector<char> is_covered_;  ///< For each particle, whether a site that stands for it has been found.
};

}  // namespace sinew
