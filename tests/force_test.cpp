#include "contact/pair_contact.h"
#include "elastic/elasticity.h"
#include "scene/assemble.h"
#include "support.h"

namespace sinew {
namespace {

/// Forces that act between particles must add up to no force and no torque, or they would change the momenta.
void expect_balance(const World& world, const State& state, const std::vector<Vec3f>& moves,
                    const std::vector<Vec3f>& forces, bool has_torque = false) {
  const std::vector<Vec3d> positions = world.positions(state);
  Vec3d net{}, torque{};
  double size = 0, torque_size = 0;
  for (size_t i = 0; i < forces.size(); ++i) {
    const Vec3d moment = cross(positions[i] + as<double>(moves[i]), as<double>(forces[i]));
    net += as<double>(forces[i]);
    torque += moment;
    size += length(forces[i]);
    torque_size += length(moment);
  }
  EXPECT_LT(length(net), 1e-6 * size);
  EXPECT_TRUE(has_torque || length(torque) < 1e-5 * torque_size) << length(torque) / torque_size;
}

std::vector<Vec3f> random_moves(const World& world, Random& random, double size) {
  return world.per_particle<Vec3f>([&](const LiveBody&, int) { return as<float>(random.vector(size)); });
}

void expect_gradient_of_energy(const std::string& body) {
  SCOPED_TRACE(body);
  Device device(choose_target(Backend::cpu), 1);
  const World world(device, assemble_model(scene_of(R"({"bodies": [)" + body + "]}")));
  Storage storage(device);
  const State state = world.initial_state(storage);
  Elasticity elasticity(world, state);
  Random random(8);
  const std::vector<Vec3f> start = random_moves(world, random, 0.003);
  const std::vector<Vec3f> move = random_moves(world, random, 0.002);
  const int count = world.particles().count;
  const auto displace = [&](const std::vector<Vec3f>& by, float amount) {
    std::vector<Vec3f> low = start;
    for (int i = 0; i < count; ++i) low[i] += by[i] * amount;
    upload(device, state.position_low, low);
    elasticity.rebase();
    elasticity.measure();
    const std::vector<float> energies = download(device, elasticity.measurements().energy, count);
    return std::accumulate(energies.begin(), energies.end(), 0.0);
  };
  const double slope = (displace(move, 1.05F) - displace(move, 0.95F)) / 0.1;
  displace(move, 0);
  const auto forces_at = [&](const std::vector<Vec3f>& moves) {
    elasticity.sweep(storage.records(moves));
    return download(device, elasticity.forces().force, count);
  };
  const std::vector<Vec3f> forces = forces_at(move);
  double work = 0;
  Vec3f net{};
  for (int i = 0; i < count; ++i) {
    work += dot(forces[i], move[i]);
    net += forces[i];
  }
  EXPECT_NEAR(-work / slope, 1, 2e-3);
  EXPECT_LT(length(net), 1e-4 * length(forces[0]));
  expect_balance(world, state, move, forces);

  // The same state turned, flattened and mirrored.
  const auto mapped = [&](const Mat3f& map) {
    return forces_at(world.per_particle<Vec3f>([&](const LiveBody& own, int i) {
      const Vec3f from = as<float>(own.rest.rest_position(i)) + start[i];
      return map * (from + move[i]) - from;
    }));
  };
  const Mat3f turn = as<float>(random.rotation());
  const std::vector<Vec3f> turned = mapped(turn);
  const float strongest =
      length(std::ranges::max(forces, {}, [](const Vec3f& force) { return length(force); }));
  for (int i = 0; i < count; ++i) ASSERT_LT(length(turned[i] - turn * forces[i]), 1e-3 * strongest);
  for (const Vec3f& scale : {Vec3f{0, 1, 1}, {-1, 1, 1}, {0, 0, 0}}) {
    for (const Vec3f& force : mapped(Mat3f::diagonal(scale))) ASSERT_TRUE(std::isfinite(length(force)));
  }
}

TEST(Force, IsTheGradientOfASolidsEnergy) {
  for (
      const char* more :
      {R"("sampling": "poisson")", R"("weight_function": "sph")",
       R"("regions": [{"min": [0, 0, -9], "material": {"model": "bond", "young": 3e5}}, {"max": [9, -0.03, 9], "material": {"s0": 1e4}}])"}) {
    expect_gradient_of_energy(fmt::format(R"({{"shape": {{"sphere": 0.1}}, "spacing": 0.03, {}}})", more));
  }
}

TEST(Force, IsTheGradientOfEveryLaw) {
  for (const LawEntry& law : all_laws()) {
    for (const char* type : {"solid", "cloth"}) {
      for (
          const char* more :
          {R"("poisson": 0.1, "basis": "B2")",
           R"("poisson": 0.45, "dilatation_basis": "A4", "anisotropy": {"ratios": [4, 1, 0.5], "rotate": [10, 20, 30]})"}) {
        expect_gradient_of_energy(fmt::format(
            R"({{"type": "{}", "shape": {{"sphere": 0.1}}, "spacing": 0.03, "material": {{"model": "{}", {}}}}})",
            type, law.name, more));
      }
    }
  }
}

TEST(Force, IsTheGradientOfClothsEnergy) {
  for (const char* material :
       {R"({"k_b": 0})", R"({"s0": 1, "k_b": 0.01})", R"({"young": 1e5, "strain_limit": 0.1})",
        R"({"anisotropy": {"ratios": [4, 1, 0.5], "rotate": [10, 20, 30]}})"}) {
    for (const char* shape : {R"({"sphere": 0.1})", R"({"sheet": [0.2, 0.2]})"}) {
      expect_gradient_of_energy(fmt::format(
          R"({{"type": "cloth", "shape": {}, "spacing": 0.03, "material": {}}})", shape, material));
    }
  }
}

TEST(Force, BalancesInBodiesThatHaveYieldedAndBroken) {
  for (const char* change : {"material.model=corotated", "sampling=poisson", "material.model=bond",
                             "type=cloth", R"(material.plasticity={"yield_stress": 2e3})",
                             R"(material.plasticity={"model": "additive", "yield_stress": 2e3})"}) {
    SCOPED_TRACE(change);
    Device device(choose_target(Backend::cpu), 1);
    World world(
        device,
        assemble_model(scene_of(
            R"({"bodies": [{"shape": {"sphere": 0.1}, "spacing": 0.03, "material": {"young": 1e5}}]})",
            {fmt::format("bodies.0.{}", change)})));
    Storage storage(device);
    const State state = world.initial_state(storage);
    Elasticity elasticity(world, state);
    Random random(14);
    const std::vector<Vec3f> dent = random_moves(world, random, 0.004);
    elasticity.yield(storage.records(dent));
    upload(device, state.position_low, dent);
    elasticity.rebase();

    const Cloud& cloud = world.model().bodies()[0].cloud;
    std::vector<Break> breaks;
    for (int i = 0; i < cloud.count(); i += 3) breaks.push_back(plain_break(cloud, i, cloud.families[i][0]));
    world.sever(0, breaks);

    const std::vector<Vec3f> moves = random_moves(world, random, 0.002);
    elasticity.sweep(storage.records(moves));
    expect_balance(world, state, moves, download(device, elasticity.forces().force, world.particles().count));
  }
}

TEST(Force, BalancesBetweenBodiesInContact) {
  const char* sheet = R"("shape": {"sheet": [0.2, 0.2]}, "spacing": 0.02, "thickness": 0.005)";
  const char* slab = R"("shape": {"box": [0.1, 0.005, 0.1]}, "spacing": 0.005)";
  const char* thick = R"("shape": {"box": [0.05, 0.005, 0.05]}, "spacing": 0.0025)";
  for (const auto& [lower, upper] :
       {std::pair{sheet, sheet}, {sheet, slab}, {slab, slab}, {sheet, thick}, {thick, thick}}) {
    for (const double friction : {0.0, 0.5}) {
      SCOPED_TRACE(fmt::format("{} under {}, with friction {}", lower, upper, friction));
      Device device(choose_target(Backend::cpu), 1);
      const World world(
          device,
          assemble_model(scene_of(fmt::format(
              R"({{"bodies": [{{{}, "friction": {}}}, {{{}, "position": [0.003, 0.004, 0], "rotate": [0, 25, 0]}}]}})",
              lower, friction, upper))));
      const int count = world.particles().count;
      Storage storage(device);
      const State state = world.initial_state(storage);
      Random random(15);
      const std::vector<Vec3f> moves = random_moves(world, random, 3e-4);
      const auto move = storage.records(moves);
      Elasticity elasticity(world, state);
      const InternalForces& forces = elasticity.forces();
      const Colliders colliders(world, state, {});
      SolidSurfaces surfaces(world, elasticity, colliders, move);
      surfaces.begin_step(0);
      PairContact pairs(world, state, move, storage.field(std::vector<float>(count, 1)),
                        storage.field<float>(count), forces, surfaces);
      pairs.begin_step(0, 0.01, {1e4, 1e4});
      pairs.begin_solve();
      pairs.add_forces(move, {}, 0, false);
      // Friction acts on two sides that are a gap apart, so it does have a small torque. So does a push on
      // the surface of a single layer of particles, which has no lever across it.
      expect_balance(world, state, moves, download(device, forces.force, count),
                     friction > 0 || upper == slab);
    }
  }
}

}  // namespace
}  // namespace sinew
